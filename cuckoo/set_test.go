package cuckoo

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func sortedKeys(s *Set[uint16]) []uint16 { return slices.Sorted(s.All()) }

func TestSetAgreesWithABuiltinMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var s Set[uint16]
	want := map[uint16]bool{}
	for range dicttest.Size(100_000) {
		switch key, op := uint16(r.IntN(3000)), r.IntN(2000); {
		case op == 0:
			s.Clear()
			clear(want)
		case op == 1:
			s.Shrink()
		case op == 2:
			s.Grow(int(key))
		case op == 3:
			old := &Set[uint16]{s.m}
			s = *s.Clone()
			old.Clear()
		case op < 1000:
			require.True(t, s.Insert(key) != want[key])
			want[key] = true
		case op < 1400:
			require.True(t, s.Delete(key) == want[key])
			delete(want, key)
		default:
			require.True(t, s.Contains(key) == want[key])
		}
		require.True(t, s.Len() == len(want))
	}
	require.NoError(t, s.m.check())
	require.Equal(t, slices.Sorted(maps.Keys(want)), sortedKeys(&s))
}

func TestSetTakesNoRoomForValues(t *testing.T) {
	dicttest.SkipIfChecked(t)
	s, err := NewSetWith(Config[uint64]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	var sum, sizes float64
	for n := 1000; n < 300_000; n += n / 16 {
		for s.Len() < n {
			s.Insert(dicttest.Key(s.Len()))
		}
		sum, sizes = sum+float64(s.Stats().Bytes)/float64(n), sizes+1
	}
	require.LessOrEqual(t, sum/sizes, 11.5)
	require.LessOrEqual(t, NewSet[uint64](100_000).Stats().Bytes, 1_000_000)
}

func TestSetIsSavedAsADictionaryWithoutValues(t *testing.T) {
	keys := []uint16{0, 3, 500}
	name := filepath.Join(t.TempDir(), "set")
	require.NoError(t, CollectSet(slices.Values(keys)).SaveFile(name))
	var s Set[uint16]
	require.NoError(t, s.LoadFile(name))
	require.Equal(t, keys, sortedKeys(&s))
	var m Map[uint16, struct{}]
	require.NoError(t, aviary.LoadFile(name, &m))
	require.Equal(t, keys, slices.Sorted(m.Keys()))
}

func TestSetEncodesAsAList(t *testing.T) {
	keys := []uint16{0, 3, 20, 500}
	dicttest.Encoders(t, CollectSet(slices.Values(keys)), keys, sortedKeys)

	text, err := json.Marshal(CollectSet(slices.Values([]byte{2, 1})))
	require.NoError(t, err)
	require.Equal(t, "[1,2]", string(text), "bytes are keys, not binary data")
	require.ErrorContains(t, json.Unmarshal([]byte(`[1,[2]]`), new(Set[any])), "element 1")
}
