package backyard_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func seededSet(t *testing.T, keyBits int, keys ...uint64) *backyard.Set[uint64] {
	s, err := backyard.NewSetWith[uint64](backyard.SetConfig{Seed: hashfn.SeedOf(1), KeyBits: keyBits})
	require.NoError(t, err)
	for _, key := range keys {
		s.Insert(key)
	}
	return s
}

func TestASetAndAMapLoadEachOthersFiles(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, seededSet(t, 0, 0, 5, 1<<63).Save(&file))
	m := backyard.New[uint64, struct{}](0)
	require.NoError(t, aviary.Load(&file, m))
	require.NoError(t, aviary.Save(&file, m))
	s := seededSet(t, 0, 5, 6)
	require.NoError(t, s.Load(&file))
	require.Equal(t, []uint64{0, 5, 6, 1 << 63}, slices.Sorted(s.All()))
}

func TestAFailedLoadLeavesASetAsItWas(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, seededSet(t, 0, 1, 2, 3, 1024).Save(&file))
	s := seededSet(t, 10, 7)
	require.ErrorIs(t, s.Load(bytes.NewReader(file.Bytes()[:file.Len()-1])), aviary.ErrTruncated)
	err := s.Load(&file)
	require.ErrorIs(t, err, aviary.ErrType)
	require.ErrorContains(t, err, "key 1024 has 11 bits, but SetConfig.KeyBits is 10")
	require.Equal(t, []uint64{7}, slices.Collect(s.All()))
}

func TestLoadingUnderTheSameSeedKeepsTheQueueShort(t *testing.T) {
	source, loaded := seededSet(t, 0), seededSet(t, 0)
	for i := range dicttest.Size(50_000) {
		source.Insert(dicttest.Key(i))
	}
	var file bytes.Buffer
	require.NoError(t, source.Save(&file))
	require.NoError(t, loaded.Load(&file))
	require.Equal(t, source.Len(), loaded.Len())
	require.Less(t, loaded.Stats().LongestQueue, 16)
}

func ExampleSet_Save() {
	primes := backyard.NewSet[uint32](0)
	for _, p := range []uint32{2, 3, 5, 7} {
		primes.Insert(p)
	}
	var saved bytes.Buffer
	if err := primes.Save(&saved); err != nil {
		log.Fatal(err)
	}
	loaded := backyard.NewSet[uint32](0)
	if err := loaded.Load(&saved); err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Sorted(loaded.All()))
	// Output: [2 3 5 7]
}

func TestSetEncodesAsAList(t *testing.T) {
	keys, s := []uint64{0, 3, 20, 1 << 40}, backyard.NewSet[uint64](0)
	for _, key := range keys {
		s.Insert(key)
	}
	contents := func(s *backyard.Set[uint64]) []uint64 { return slices.Sorted(s.All()) }
	dicttest.Encoders(t, s.Clone(), keys, contents)

	name := filepath.Join(t.TempDir(), "set")
	require.NoError(t, s.SaveFile(name))
	var loaded backyard.Set[uint64]
	require.NoError(t, loaded.LoadFile(name))
	require.Equal(t, keys, contents(&loaded))

	narrow, err := backyard.NewSetWith[uint64](backyard.SetConfig{KeyBits: 32})
	require.NoError(t, err)
	require.ErrorContains(t, json.Unmarshal([]byte("[1,1099511627776]"), narrow), "KeyBits")
	require.Zero(t, narrow.Len())
}
