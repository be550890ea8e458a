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
//
// A Go type (describe.go) or a description (parse.go) gives a form. An encoder is compiled from
// one form (encode.go), and a decoder from a saved one and a wanted one (match.go).
package wire

import "hash/crc32"

const (
	// The signature is built like PNG's: a transfer that drops the eighth bit
	// or converts line endings changes it.
	signature     = signatureName + "\r\n\x1a\n"
	signatureName = "\x89AVY"

	// The end mark tells a file that was cut short from one in which a damaged
	// length points past the end.
	endMark = "\x89AVYend\n"

	// Signature begins a saved dictionary, and FrozenSignature a file of package frozen.
	Signature       = signature
	FrozenSignature = "\x89AVF\r\n\x1a\n"

	latestVersion = 2

	checksumSize = 4
	preambleSize = len(signature) + 4 + 4 + 8 + checksumSize
	trailerSize  = checksumSize + len(endMark)
)

// The format's limits, which Write and Read enforce alike.
const (
	maxDescription = 1 << 20 // bytes
	maxEntry       = 1 << 30 // bytes; an entry's lengths then fit a 32-bit int
	maxSlices      = 1000    // slices within slices
	maxPointers    = 10_000  // pointers and maps within one another
	maxTables      = 100     // tables within tables
)

// maxNesting bounds the types within one another in a description that has to be parsed, which
// is one that differs from the program's.
const maxNesting = 100

// bufferSize is the most that one call of a Writer is given, and the most that
// a Reader is asked for unless a single entry needs more.
const bufferSize = 64 << 10

// checksum extends a CRC-32C over b. The table is made on first use, so that a
// program that saves nothing does not pay for it at startup.
func checksum(sum uint32, b []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), b)
}
