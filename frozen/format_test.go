package frozen

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/bits"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"
)

// checkGolden reads a file that a release wrote, and writes it again. Those files are never
// rewritten or removed.
func checkGolden[K comparable, V any](t *testing.T, name string, want map[K]V) {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	expect(t, data, want)
	require.Equal(t, data, written(t, want))
}

func TestVersion1FilesOpenForGood(t *testing.T) {
	checkGolden(t, "v1/empty.avf", map[string]int{})
	checkGolden(t, "v1/ids.avf", tableOfN(290, id, square))
	checkGolden(t, "v1/overflow.avf", tableOfN(small, mixed, id))
	checkGolden(t, "v1/set.avf", tableOfN(100, func(i int) int { return -i }, func(int) struct{} { return struct{}{} }))
	checkGolden(t, "v1/structs.avf", tableOfN(12, routeOf, accountOf))
}

// A large table has the long paths of moves that the samples lack.
func TestALargeFileKeepsItsBytes(t *testing.T) {
	sum := sha256.Sum256(written(t, tableOfN(50_000, id, square)))
	require.Equal(t, "fad8f40cfdf8ee5116993f90cb6c9548c91bdb743cd29e94f349db8b4f3bf4be", hex.EncodeToString(sum[:]))
}

func TestTheSpecificationsExampleIsWhatWriteWrites(t *testing.T) {
	page, err := os.ReadFile(filepath.Join("..", "docs", "frozen.md"))
	require.NoError(t, err)
	digits := bytes.Join(regexp.MustCompile(`(?m)^[0-9a-f]{2}( [0-9a-f]{2})*\b`).FindAll(page, -1), nil)
	require.Equal(t, hex.EncodeToString(written(t, map[string]uint16{"wren": 15, "emu": 2})), strings.ReplaceAll(string(digits), " ", ""))
}

func TestWriteFollowsTheSpecification(t *testing.T) {
	for _, key := range []func(int) string{id, mixed} {
		for _, n := range []int{0, 1, 10, 19, 29, 38, 96, 500, 3000} {
			entries := tableOfN(n, key, square)
			require.True(t, bytes.Equal(bySpecification(entries), written(t, entries)), "%d entries", n)
		}
	}
}

// bySpecification is a slow Write, which follows docs/frozen.md and shares no code with the real one.
func bySpecification(entries map[string]uint64) []byte {
	const description = "map[string]uint64"
	type record struct {
		hash    uint64
		entry   []byte
		buckets [2]uint64
		offset  int
	}
	count, digest := uint64(10*len(entries)/97+1), xxh3.HashString(description)
	var records []*record
	for key, value := range entries {
		r := &record{hash: xxh3.HashString(key)}
		r.entry = binary.LittleEndian.AppendUint64(append(binary.AppendUvarint(nil, uint64(len(key))), key...), value)
		r.buckets[0], _ = bits.Mul64(r.hash, count)
		r.buckets[1], _ = bits.Mul64(r.hash<<32|r.hash>>32, count)
		records, digest = append(records, r), digest+xxh3.Hash(r.entry)
	}
	slices.SortFunc(records, func(a, b *record) int { return cmp.Or(cmp.Compare(a.hash, b.hash), bytes.Compare(a.entry, b.entry)) })

	table, size := make([][]*record, count), 128+64*int(count)
	var left, overflow []*record
	for _, r := range records {
		r.offset, size = size, size+len(r.entry)+4
		if b := r.buckets[0]; len(table[b]) < 10 {
			table[b] = append(table[b], r)
		} else {
			left = append(left, r)
		}
	}
	// settle puts r in bucket b by a path of just so many moves, the first in the order of slots.
	var settle func(r *record, b uint64, moves int) bool
	settle = func(r *record, b uint64, moves int) bool {
		if moves == 0 && len(table[b]) < 10 {
			table[b] = append(table[b], r)
			return true
		}
		for i := 0; moves > 0 && i < 10; i++ {
			if other := table[b][i]; settle(other, other.buckets[0]+other.buckets[1]-b, moves-1) {
				table[b][i] = r
				return true
			}
		}
		return false
	}
	for _, r := range left {
		if !slices.ContainsFunc([]int{0, 1, 2, 3}, func(moves int) bool { return settle(r, r.buckets[0], moves) || settle(r, r.buckets[1], moves) }) {
			overflow = append(overflow, r)
		}
	}

	var file []byte
	number := func(b []byte, x uint64, width int) []byte {
		return append(b, binary.LittleEndian.AppendUint64(nil, x)[:width]...)
	}
	part := func(b []byte, width int) {
		b = append(b, make([]byte, width-len(b))...)
		file = number(append(file, b...), xxh3.HashSeed(b, digest+uint64(len(file))), 4)
	}
	bucket := func(records []*record) {
		b := make([]byte, 10)
		for i, r := range records {
			b[i] = max(byte(r.hash), 1)
			b = number(b, uint64(r.offset), 5)
		}
		part(b, 60)
	}
	front := number(number([]byte("\x89AVF\r\n\x1a\n"), 1, 4), uint64(len(description)), 4)
	for _, x := range []int{len(records), len(overflow), size + 64*((len(overflow)+9)/10)} {
		front = number(front, uint64(x), 8)
	}
	part(number(front, digest, 8), 60)
	part([]byte(description), 60)
	for _, records := range table {
		bucket(records)
	}
	for _, r := range records {
		part(r.entry, len(r.entry))
	}
	for records := range slices.Chunk(overflow, 10) {
		bucket(records)
	}
	return file
}
