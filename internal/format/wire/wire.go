// Package wire reads and writes saved dictionaries. docs/format.md specifies
// the bytes:
//
//	preamble     signature, version, length of the description, count; checksum
//	description  the key and value types, as text; checksum
//	entries      key, value, key, value...; checksum
//	end mark
//
// Nothing separates or groups the entries, so adding or removing one shifts the
// rest of the file without changing it, which is what rsync needs.
package wire

import (
	"hash/crc32"
	"sync"

	"github.com/aviary/aviary/internal/format/view"
)

const (
	// The signature is built like PNG's: a transfer that drops the eighth bit
	// or converts line endings changes it.
	signature     = signatureName + "\r\n\x1a\n"
	signatureName = "\x89AVY"

	// The end mark tells a file that was cut short from one in which a damaged
	// length points past the end.
	endMark = "\x89AVYend\n"

	version = 1

	checksumSize = 4
	preambleSize = len(signature) + 4 + 4 + 8 + checksumSize
	trailerSize  = checksumSize + len(endMark)
)

// The format's limits, which Write and Read enforce alike.
const (
	maxDescription = 1 << 20 // bytes
	maxEntry       = 1 << 30 // bytes; an entry's lengths then fit a 32-bit int
	maxDepth       = 1000    // slices within slices
	maxTables      = 100     // tables within tables
)

// bufferSize is the most that one call of a Writer is given, and the most that
// a Reader is asked for unless a single entry needs more.
const bufferSize = 64 << 10

// checksum extends a CRC-32C over b. The table is made on first use, so that a
// program that saves nothing does not pay for it at startup.
func checksum(sum uint32, b []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), b)
}

// A schema is all that the format needs to know of a type of entry.
type schema struct {
	description string
	key, value  *codec
	least       uint64 // the fewest bytes that an entry takes in a file

	keyStrings, valueStrings []uintptr // the offsets of their strings in memory
}

// schemas holds a *schema for each pair of types seen so far. Making one costs more
// than saving a small table.
var schemas sync.Map

func schemaOf(t view.Types) (*schema, error) {
	if s, ok := schemas.Load(t); ok {
		return s.(*schema), nil
	}
	description, err := describe(t.Key, t.Value)
	if err != nil {
		return nil, err
	}
	made := compiler{}
	s := &schema{
		description:  description,
		key:          made.codec(t.Key),
		value:        made.codec(t.Value),
		least:        least(t.Key) + least(t.Value),
		keyStrings:   stringOffsets(t.Key, 0),
		valueStrings: stringOffsets(t.Value, 0),
	}
	if s.least == 0 {
		s.key, s.least = made.counted(t.Key)
	}
	schemas.Store(t, s)
	return s, nil
}
