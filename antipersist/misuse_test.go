package antipersist_test

import (
	"maps"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/antipersist/unionfind"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

type table[T, S any] interface {
	*T
	dicttest.Concrete[uint64, uint64, *T, S]
}

func unmadeTableIsEmpty[T, S any, M table[T, S]](t *testing.T, pkg string) {
	for _, m := range []M{nil, new(T)} {
		m.Clear()
		if d, ok := dicttest.Table[uint64, uint64](m).(interface{ Delete(uint64) (uint64, bool) }); ok {
			_, deleted := d.Delete(0)
			require.False(t, deleted)
		}
		_, found := m.Lookup(0)
		require.False(t, found)
		require.Zero(t, m.Len())
		require.Empty(t, maps.Collect(m.All()))
		require.Zero(t, m.Stats())
		require.Zero(t, M(m.Clone()).Len())
		require.PanicsWithValue(t, pkg+": Insert into a Map that is not from New or NewWith", func() { m.Insert(1, 1) })
	}
}

func TestUnmadeTablesAreEmpty(t *testing.T) {
	unmadeTableIsEmpty[hicuckoo.Map[uint64, uint64], hicuckoo.Stats](t, "hicuckoo")
	unmadeTableIsEmpty[linear.Map[uint64, uint64], linear.Stats](t, "linear")
	unmadeTableIsEmpty[openaddr.Map[uint64, uint64], openaddr.Stats](t, "openaddr")
	unmadeTableIsEmpty[perfect.Map[uint64, uint64], perfect.Stats](t, "perfect")
	require.Zero(t, new(openaddr.Map[uint64, uint64]).Probes(0))
}

func TestUnmadeSetsAreEmpty(t *testing.T) {
	for _, s := range []*unionfind.Sets[uint64]{nil, {}} {
		s.Clear()
		_, found := s.Find(0)
		require.False(t, found)
		require.False(t, s.Same(0, 0))
		require.Zero(t, s.Len())
		require.Empty(t, maps.Collect(s.All()))
		require.Zero(t, s.Stats())
		require.PanicsWithValue(t, "unionfind: Add to a Sets that is not from New or NewWith", func() { s.Add(1) })
		require.PanicsWithValue(t, "unionfind: Union in a Sets that is not from New or NewWith", func() { s.Union(1, 2) })
	}
}

func TestUnmadeArenasAreEmpty(t *testing.T) {
	const outside = "arena: position 0 is outside the 0 in use"
	isEmpty := func(a interface {
		Clear()
		Free(int) error
		Stats() arena.Stats
	}) {
		a.Clear()
		require.EqualError(t, a.Free(0), outside)
		require.Zero(t, a.Stats().Records)
	}
	for _, a := range []*arena.Fixed[uint64]{nil, {}} {
		isEmpty(a)
		require.Empty(t, maps.Collect(a.All()))
		_, err := a.Get(0)
		require.EqualError(t, err, outside)
		require.EqualError(t, a.Set(0, 1), outside)
		require.Zero(t, a.Len())
	}
	for _, a := range []*arena.Variable[uint64]{nil, {}} {
		isEmpty(a)
		require.Empty(t, maps.Collect(a.All()))
		require.EqualError(t, a.Read(0, nil), outside)
		require.EqualError(t, a.Write(0, []uint64{1}), outside)
		require.Nil(t, a.At(0))
	}
	require.PanicsWithValue(t, "arena: Alloc in a nil arena; make one with NewFixed or NewVariable",
		func() { (*arena.Fixed[uint64])(nil).Alloc(1) })
}

func TestZeroArenaKeepsNoHistory(t *testing.T) {
	var clean, dirty, unused arena.Fixed[hitest.Padded]
	_, err := clean.Alloc(hitest.Dirty(1, 0))
	require.NoError(t, err)
	_, err = dirty.Alloc(hitest.Dirty(1, 0xff))
	require.NoError(t, err)
	require.Equal(t, hitest.Dump(&clean), hitest.Dump(&dirty))
	require.NoError(t, dirty.Free(0))
	require.Equal(t, hitest.Dump(&unused), hitest.Dump(&dirty))
}

// deepEqualSeesEveryValue builds pairs with the same secrets, so that one value is
// all that sets them apart.
func deepEqualSeesEveryValue[T any](t *testing.T, build func(value func(key uint64) uint64) T) {
	with := func(changed uint64) T {
		hitest.SeedSecrets(t, 1)
		return build(func(key uint64) uint64 {
			if key == changed {
				return none
			}
			return key
		})
	}
	for key := range deepEntries {
		require.False(t, reflect.DeepEqual(with(none), with(key)), "%v, key %d", reflect.TypeFor[T](), key)
	}
}

const deepEntries, none uint64 = 30, 1 << 63

func TestDeepEqualSeesEveryValue(t *testing.T) {
	tableSeesEveryValue(t, hicuckoo.New[uint64, uint64](0))
	tableSeesEveryValue(t, linear.New[uint64, uint64](0))
	tableSeesEveryValue(t, openaddr.New[uint64, uint64](0))
	tableSeesEveryValue(t, perfect.New[uint64, uint64](0))
	deepEqualSeesEveryValue(t, func(value func(uint64) uint64) *arena.Fixed[uint64] {
		a := arena.NewFixed[uint64](nil)
		for key := range deepEntries {
			_, err := a.Alloc(value(key))
			require.NoError(t, err)
		}
		return a
	})
	deepEqualSeesEveryValue(t, func(value func(uint64) uint64) *unionfind.Sets[uint64] {
		s := unionfind.New[uint64](0)
		for key := range deepEntries {
			s.Add(value(key))
		}
		return s
	})
}

func tableSeesEveryValue[M dicttest.Concrete[uint64, uint64, M, S], S any](t *testing.T, empty M) {
	deepEqualSeesEveryValue(t, func(value func(uint64) uint64) M {
		m := empty.Clone()
		for key := range deepEntries {
			m.Insert(key, value(key))
		}
		return m
	})
}
