package process

import (
	"strconv"

	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// A Kind is a kind of key, with a fill for each contender. The first is the
// built-in map's.
type Kind struct {
	Name  string
	Fills []Fill
}

// A Fill inserts n keys into an empty table, and returns its length. It makes
// the keys as it goes, since a list of them would be part of the peak.
type Fill struct {
	Contender string
	do        func(n int) int
}

// Kinds are the fills that a new process can do. Ids come in two ways. Those
// that the program has allocated are garbage once a StringMap has copied them,
// and that garbage raises its peak. Those in a buffer are allocated only if Insert
// lets its key escape.
var Kinds = []Kind{
	{"uint64", []Fill{
		{"built-in", func(n int) int {
			m := map[uint64]uint64{}
			for i := range n {
				m[realkeys.Random(i)] = uint64(i)
			}
			return len(m)
		}},
		{"Map", func(n int) int {
			m := cuckoo.New[uint64, uint64](0)
			for i := range n {
				m.Insert(realkeys.Random(i), uint64(i))
			}
			return m.Len()
		}},
	}},
	{"allocated ids", []Fill{
		{"built-in", func(n int) int {
			m := map[string]uint64{}
			for i := range n {
				m[allocatedID(i)] = uint64(i)
			}
			return len(m)
		}},
		{"Map", func(n int) int {
			m := cuckoo.New[string, uint64](0)
			for i := range n {
				m.Insert(allocatedID(i), uint64(i))
			}
			return m.Len()
		}},
		{"StringMap", func(n int) int {
			m := cuckoo.NewStringMap[uint64](0)
			for i := range n {
				m.Insert(allocatedID(i), uint64(i))
			}
			return m.Len()
		}},
	}},
	{"ids in a buffer", []Fill{
		{"built-in", func(n int) int {
			m, buffer := map[string]uint64{}, make([]byte, 0, 32)
			for i := range n {
				m[string(appendID(buffer, i))] = uint64(i)
			}
			return len(m)
		}},
		{"Map", func(n int) int {
			m, buffer := cuckoo.New[string, uint64](0), make([]byte, 0, 32)
			for i := range n {
				m.Insert(string(appendID(buffer, i)), uint64(i))
			}
			return m.Len()
		}},
		{"StringMap", func(n int) int {
			m, buffer := cuckoo.NewStringMap[uint64](0), make([]byte, 0, 32)
			for i := range n {
				m.Insert(string(appendID(buffer, i)), uint64(i))
			}
			return m.Len()
		}},
	}},
}

// appendID appends the text of realkeys.ID(i).
func appendID(b []byte, i int) []byte {
	return strconv.AppendUint(append(b, "user:"...), 1_000_000+uint64(i), 10)
}

// allocatedID returns realkeys.ID(i) in one allocation, which inlining might
// move to the caller's stack.
//
//go:noinline
func allocatedID(i int) string { return string(appendID(make([]byte, 0, 32), i)) }
