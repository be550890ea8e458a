package main

import (
	"bytes"
	"hash/maphash"
	"runtime"
	"strings"
	"unsafe"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
)

func init() { tables["hashed"] = hashedTable }

type byBytes struct{}

func (byBytes) Hash(h *maphash.Hash, key []byte) { h.Write(key) }
func (byBytes) Equal(a, b []byte) bool           { return bytes.Equal(a, b) }

// byFold ignores the case of ASCII, which is all that its keys have, without allocating.
type byFold struct{}

func (byFold) Equal(a, b string) bool { return strings.EqualFold(a, b) }
func (byFold) Hash(h *maphash.Hash, key string) {
	var lower [64]byte
	for len(key) > 0 {
		n := copy(lower[:], key)
		for i := range lower[:n] {
			lower[i] |= 'a' - 'A'
		}
		h.Write(lower[:n])
		key = key[n:]
	}
}

// chained is what a program writes when it has a Hasher and the built-in map. It has one
// maphash.Hash for all its calls, so it cannot have two readers at once.
type chained[K any] struct {
	hasher cuckoo.Hasher[K]
	state  maphash.Hash
	chains map[uint64][]chainedEntry[K]
}

type chainedEntry[K any] struct {
	key   K
	value uint64
}

func (c *chained[K]) find(key K) (hash uint64, value *uint64) {
	c.state.Reset()
	c.hasher.Hash(&c.state, key)
	hash = c.state.Sum64()
	chain := c.chains[hash]
	for i := range chain {
		if c.hasher.Equal(chain[i].key, key) {
			return hash, &chain[i].value
		}
	}
	return hash, nil
}

func (c *chained[K]) insert(key K, value uint64) {
	if hash, old := c.find(key); old != nil {
		*old = value
	} else {
		c.chains[hash] = append(c.chains[hash], chainedEntry[K]{key, value})
	}
}

func hashedTable(r *measure.Run) {
	t := &measure.Table{Title: "cuckoo.HashedMap"}
	r = r.Spread(3_000_000)
	for _, keys := range []measure.Keys[string]{measure.IDs, measure.UUIDs} {
		hashedRows(r, t, "[]byte, "+keys.Name, keys, cuckoo.Hasher[[]byte](byBytes{}), func(s string) []byte { return []byte(s) }, func(s string) []byte { return []byte(s) })
		hashedRows(r, t, "case-folded, "+keys.Name, keys, cuckoo.Hasher[string](byFold{}), strings.Clone, strings.ToUpper)
	}
	r.Print(t)
}

// hashedRows makes the keys that a table owns with stored, and its queries with asked.
func hashedRows[K any](r *measure.Run, t *measure.Table, name string, keys measure.Keys[string], h cuckoo.Hasher[K], stored, asked func(string) K) {
	names := []string{"map[uint64][]entry", "HashedMap"}
	for _, n := range r.Sizes {
		r.Logf("%s: %s, %d", t.Title, name, n)
		var theirs *chained[K]
		var ours *cuckoo.HashedMap[K, uint64]
		texts, held := keys.Range(0, n), make([]float64, len(names))
		fill := func(c int) {
			if c == 0 {
				theirs = &chained[K]{hasher: h, chains: map[uint64][]chainedEntry[K]{}}
				for _, text := range texts {
					theirs.insert(stored(text), 1)
				}
				return
			}
			ours = cuckoo.NewHashedMap[K, uint64](h, 0)
			for _, text := range texts {
				ours.Insert(stored(text), 1)
			}
		}
		times := 1 + 200_000/n
		t.Add("Fill from empty, "+name, measure.Nanoseconds, n, names, r.Interleave(len(names), func(c int) float64 {
			theirs, ours = nil, nil
			runtime.GC()
			return measure.Time(times*n, func() {
				for range times {
					fill(c)
				}
			})
		}))
		theirs, ours = nil, nil
		for c := range names {
			_, held[c] = measure.Held(func() bool { fill(c); return true })
			held[c] /= float64(n)
		}
		t.Add("Bytes per entry, grown, "+name, measure.Amount, n, names, held)
		owned, text := measure.Held(func() []K {
			owned := make([]K, n)
			for i := range owned {
				owned[i] = stored(texts[i])
			}
			return owned
		})
		text = text/float64(n) - float64(unsafe.Sizeof(owned[0]))
		t.Add("The same without the keys' text, "+name, measure.Amount, n, names, []float64{held[0] - text, held[1] - text})

		var queries []K
		for _, text := range keys.Sample(n) {
			queries = append(queries, asked(text))
		}
		t.Add("Lookup hit, "+name, measure.Nanoseconds, n, names, r.Interleave(len(names), func(c int) float64 {
			found := uint64(0)
			defer func() { measure.Expect("keys found", int(found), len(queries)) }()
			return measure.Time(len(queries), func() {
				if c == 0 {
					for _, key := range queries {
						_, value := theirs.find(key)
						found += *value
					}
					return
				}
				for _, key := range queries {
					found += ours.Get(key)
				}
			})
		}))
		runtime.KeepAlive(texts)
	}
}
