package cuckoo

import (
	"encoding/binary"
	"iter"
	"testing"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A spelled is a StringMap with integers for keys, so that it can take all of the
// suite's tests. A key is spelled as its eight bytes and some padding.
type spelled[K uint16 | uint64, V any] struct {
	*StringMap[V]
	lengths uint64 // how many amounts of padding there are
}

const mostLengths = 80

func (s spelled[K, V]) spell(key K, b *[8 + mostLengths]byte) []byte {
	binary.LittleEndian.PutUint64(b[:], uint64(key))
	return b[:8+uint64(key)%s.lengths]
}

func unspell[K uint16 | uint64](key string) K { return K(binary.LittleEndian.Uint64([]byte(key[:8]))) }

func (s spelled[K, V]) Insert(key K, value V) (V, bool) {
	return s.InsertBytes(s.spell(key, new([8 + mostLengths]byte)), value)
}

func (s spelled[K, V]) Lookup(key K) (V, bool) {
	return s.LookupBytes(s.spell(key, new([8 + mostLengths]byte)))
}

func (s spelled[K, V]) Delete(key K) (V, bool) {
	return s.DeleteBytes(s.spell(key, new([8 + mostLengths]byte)))
}

func (s spelled[K, V]) Clone() spelled[K, V] { return spelled[K, V]{s.StringMap.Clone(), s.lengths} }

func (s spelled[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		s.StringMap.All()(func(key string, value V) bool { return yield(unspell[K](key), value) })
	}
}

func (s spelled[K, V]) Sample(n int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		s.StringMap.Sample(n)(func(key string, value V) bool { return yield(unspell[K](key), value) })
	}
}

func openSpelled[K uint16 | uint64, V any](lengths uint64) dicttest.Opener[K, V] {
	return func(c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
		config := Config[string]{Capacity: c.Capacity, Seed: c.Seed}
		if c.Hash != nil {
			config.Hash = func(seed hashfn.Seed) hashfn.Func[string] {
				hash := c.Hash(seed)
				return func(key string) uint64 { return hash(unspell[K](key)) }
			}
		}
		m, err := NewStringMapWith[V](config)
		return dicttest.Adapt[K, V](spelled[K, V]{m, lengths}, err, spelled[K, V].check, gauges)
	}
}

func openStrings(c dicttest.Config[string]) (*dicttest.Dict[string, *dicttest.Payload], error) {
	m, err := NewStringMapWith[*dicttest.Payload](Config[string](c))
	return dicttest.Adapt[string, *dicttest.Payload](m, err, (*StringMap[*dicttest.Payload]).check, gauges)
}

func stringSubject(lengths uint64) dicttest.Subject {
	return dicttest.Subject{
		Open: dicttest.OfStrings(openSpelled[uint64, uint64](lengths), openSpelled[uint16, struct{}](lengths), openStrings),
		New: func(n int) dicttest.Table[uint64, uint64] {
			return spelled[uint64, uint64]{NewStringMap[uint64](n), lengths}
		},
		StoresText: 8+lengths > 16,
	}
}

func TestStringMapConformance(t *testing.T) {
	t.Run("Short", stringSubject(8).Run)
	t.Run("Long", stringSubject(mostLengths).Run)
}

func FuzzStringMap(f *testing.F) { stringSubject(mostLengths).Fuzz(f) }
