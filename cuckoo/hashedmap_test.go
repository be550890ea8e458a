package cuckoo

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"hash/maphash"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// funcs is a Hasher made of two functions.
type funcs[K any] struct {
	hash  func(*maphash.Hash, K)
	equal func(a, b K) bool
}

func (f funcs[K]) Hash(h *maphash.Hash, key K) { f.hash(h, key) }
func (f funcs[K]) Equal(a, b K) bool           { return f.equal(a, b) }

var (
	byBytes = funcs[[]byte]{func(h *maphash.Hash, key []byte) { h.Write(key) }, bytes.Equal}
	byFold  = funcs[string]{
		func(h *maphash.Hash, key string) { h.WriteString(strings.ToLower(key)) },
		//lint:ignore SA6005 EqualFold does not always agree with the hash
		func(a, b string) bool { return strings.ToLower(a) == strings.ToLower(b) },
	}
	commonSeed = maphash.MakeSeed()
)

// writeWord is maphash.WriteComparable, which would allocate under the tag purego.
func writeWord(h *maphash.Hash, x uint64) {
	h.Write(binary.LittleEndian.AppendUint64(make([]byte, 0, 8), x))
}

// openHashed returns a HashedMap that compares with ==, and hashes as a Map would under c.
func openHashed[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	if _, err := NewWith[K, V](Config[K]{Capacity: c.Capacity}); err != nil {
		return nil, err
	}
	f := functionOf(Config[K](c))
	m := NewHashedMap[K, V](funcs[K]{func(h *maphash.Hash, key K) {
		if !nan.Is(key) {
			writeWord(h, hashing.OfKept(&f, key))
		} else {
			writeWord(h, rand.Uint64())
		}
	}, func(a, b K) bool { return a == b }}, c.Capacity)
	if c.Seed != (hashfn.Seed{}) {
		m.t.seed = commonSeed
	}
	return dicttest.Adapt[K, V](m, nil, (*HashedMap[K, V]).check, gauges)
}

var hashedSubject = dicttest.Subject{
	Open: dicttest.Instantiate(openHashed, openHashed, openHashed, openHashed, openHashed, openHashed),
	New: func(n int) dicttest.Table[uint64, uint64] {
		return NewHashedMap[uint64, uint64](funcs[uint64]{writeWord, func(a, b uint64) bool { return a == b }}, n)
	},
	HasHasher: true,
}

func TestHashedMapConformance(t *testing.T) { hashedSubject.Run(t) }
func FuzzHashedMap(f *testing.F)            { hashedSubject.Fuzz(f) }

func TestHashedMapHasEveryMethodOfMap(t *testing.T) {
	for method := range reflect.TypeFor[*Map[int, int]]().Methods() {
		_, ok := reflect.TypeFor[*HashedMap[int, int]]().MethodByName(method.Name)
		require.True(t, ok, method.Name)
	}
}

func TestHashedMapKeepsTheFirstKey(t *testing.T) {
	m := NewHashedMap[string, int](byFold, 0)
	m.Insert("Wren", 1)
	m.Insert("WREN", 2)
	*m.Ref("wren") += 10
	*m.LookupRef("wREN") += 100
	m.Update("wreN", func(old int, _ bool) int { return old + 1000 })
	m.Update("Emu", func(old int, _ bool) int { m.Insert("EMU", 5); return old + 6 })
	actual, found := m.LookupOrInsert("emu", 7)
	require.True(t, actual == 6 && found)
	m.LookupOrInsert("Owl", 8)
	m.Update("Kea", func(int, bool) int { return 9 })
	require.Equal(t, "map[EMU:6 Kea:9 Owl:8 Wren:1112]", fmt.Sprint(m))
	require.ElementsMatch(t, []string{"EMU", "Kea", "Owl", "Wren"}, slices.Collect(m.Keys()))
	require.ElementsMatch(t, []int{6, 8, 9, 1112}, slices.Collect(m.Values()))
	require.Nil(t, m.LookupRef("tui"))
}

func TestHashedMapWithoutAHasherSaysSo(t *testing.T) {
	require.PanicsWithValue(t, "cuckoo: NewHashedMap with a nil Hasher", func() { NewHashedMap[int, int](nil, 0) })
	for _, m := range []*HashedMap[string, int]{nil, {}} {
		for _, write := range []func(){
			func() { m.Insert("", 0) }, func() { m.Ref("") }, func() { m.LookupOrInsert("", 0) },
			func() { m.Update("", nil) }, func() { m.Grow(1) },
		} {
			require.PanicsWithValue(t, "aviary: write to a nil or zero table; make one with cuckoo.NewHashedMap", write)
		}
	}
	require.ErrorContains(t, json.Unmarshal([]byte(`{"a":1}`), new(HashedMap[string, int])), "NewHashedMap")
}

func TestGrowthDoesNotCallTheHasher(t *testing.T) {
	hashes, comparisons := 0, 0
	m := NewHashedMap[int, int](funcs[int]{
		func(h *maphash.Hash, key int) { hashes++; maphash.WriteComparable(h, key) },
		func(a, b int) bool { comparisons++; return a == b },
	}, 0)
	n := dicttest.Size(50_000)
	for key := range n {
		m.Insert(key, key)
	}
	chance := comparisons // of keys whose tags matched
	m.Grow(4 * n)
	m.Clone().Shrink()
	require.Equal(t, [2]int{n, chance}, [2]int{hashes, comparisons})
	require.Less(t, chance, n/8)
}

func TestHashedLookupsAllocateNothingAndMayRunAtOnce(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, keys := NewHashedMap[[]byte, int](byBytes, 0), make([][]byte, 60_000) // enough to repay batches
	for i := range keys {
		if keys[i] = fmt.Append(nil, i); i%8 != 0 {
			m.Insert(keys[i], i)
		}
	}
	values, found := make([]int, len(keys)), make([]bool, len(keys))
	require.Zero(t, dicttest.Allocated(func() {
		m.Get(keys[1])
		m.LookupBatch(keys, values, found)
	}))
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for i, key := range keys {
				if value, ok := m.Lookup(key); ok != (i%8 != 0) || ok && value != i || value != values[i] || ok != found[i] {
					t.Errorf("key %d has %d, %t; in a batch, %d, %t", i, value, ok, values[i], found[i])
					return
				}
			}
		})
	}
	readers.Wait()
}

func TestAHasherThatPanicsLosesNothing(t *testing.T) {
	left := -1
	fail := func() {
		if left--; left == -1 {
			panic("hasher")
		}
	}
	m := NewHashedMap[int, int](funcs[int]{
		func(h *maphash.Hash, key int) { fail(); h.WriteByte(byte(key % 3)) },
		func(a, b int) bool { fail(); return a == b },
	}, 0)
	const n = 90
	for key := range n {
		for _, write := range []func(){func() { m.Insert(key, key) }, func() { m.Delete(key) }, func() { m.Ref(key) }} {
			left = key / 3
			require.Panics(t, write)
		}
		left = -1
		m.Insert(key, key)
	}
	require.NoError(t, m.check())
	for key := range n {
		require.Equal(t, key, m.Get(key))
	}
	require.Equal(t, n, m.Len())
}

func TestAnInconsistentHasherDamagesNothing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, hashes := range []int{1, 50, math.MaxInt} {
		m := NewHashedMap[[]byte, *int](funcs[[]byte]{
			func(h *maphash.Hash, _ []byte) { maphash.WriteComparable(h, r.IntN(hashes)) },
			func(_, _ []byte) bool { return r.IntN(50) == 0 },
		}, 0)
		n := 0
		for i := range dicttest.Size(3000) {
			if _, replaced := m.Insert([]byte{1}, &i); !replaced {
				n++
			}
			if _, deleted := m.Delete(nil); deleted {
				n--
			}
		}
		m.Shrink()
		require.NoError(t, m.check())
		require.Len(t, slices.Collect(m.Values()), n)
	}

	var m *HashedMap[int, int]
	m = NewHashedMap[int, int](funcs[int]{func(*maphash.Hash, int) {}, func(_, _ int) bool { m.Shrink(); return true }}, 0)
	m.Insert(1, 1)
	require.Panics(t, func() { m.Delete(1) })
	require.NoError(t, m.check())
}

func TestAKeyThatChangesStaysInItsMap(t *testing.T) {
	m, key := NewHashedMap[[]byte, int](byBytes, 0), []byte("wren")
	m.Insert(key, -1)
	key[0] = 'W'
	for i := range 3000 {
		m.Insert(fmt.Append(nil, i), i)
	}
	require.NoError(t, m.check())
	require.Contains(t, slices.Collect(m.Values()), -1)
}

func TestAHashedMapIsAHandleToJSON(t *testing.T) {
	states := []struct{ M HashedMap[string, int] }{{*NewHashedMap[string, int](byFold, 0)}}
	require.NoError(t, json.Unmarshal([]byte(`[{"M":{"Wren":1}}]`), &states))
	moved := append(slices.Clip(states), struct{ M HashedMap[string, int] }{})
	require.NoError(t, json.Unmarshal([]byte(`{"WREN":2,"emu":3}`), &moved[0].M))
	require.Error(t, json.Unmarshal([]byte(`{"emu":4,"owl":""}`), &moved[0].M))
	text, err := json.Marshal(append(states, moved...))
	require.NoError(t, err)
	require.Equal(t, `[{"M":{"Wren":2,"emu":3}},{"M":{"Wren":2,"emu":3}},{"M":null}]`, string(text))
}

func TestEncodersGiveAHashedMapsEntriesOrAnError(t *testing.T) {
	m := NewHashedMap[[]byte, int](byBytes, 0)
	m.Insert([]byte("b"), 2)
	m.Insert([]byte("a"), 1)
	require.Equal(t, "map[61:1 62:2]", fmt.Sprintf("%x", m))

	var stream bytes.Buffer
	loaded := NewHashedMap[[]byte, int](byBytes, 0)
	require.NoError(t, gob.NewEncoder(&stream).Encode(m))
	require.NoError(t, gob.NewDecoder(&stream).Decode(loaded))
	require.True(t, m.Equal(*loaded))

	// To == these are one key, or none.
	zeros := NewHashedMap[float64, uint64](funcs[float64]{func(*maphash.Hash, float64) {}, func(a, b float64) bool { return 1/a == 1/b }}, 0)
	zeros.Insert(0, 1)
	zeros.Insert(math.Copysign(0, -1), 2)
	anys := NewHashedMap[any, uint64](funcs[any]{func(*maphash.Hash, any) {}, reflect.DeepEqual}, 0)
	anys.Insert([]int{1}, 1)
	for _, m := range []interface {
		json.Marshaler
		MarshalYAML() (any, error)
	}{m, zeros, anys} {
		_, err := m.MarshalJSON()
		require.ErrorContains(t, err, "== cannot tell its keys apart")
		_, err = m.MarshalYAML()
		require.ErrorContains(t, err, "== cannot tell its keys apart")
	}
	require.Error(t, json.Unmarshal([]byte(`{"c":3}`), m))
	require.Equal(t, 2, m.Len())
}
