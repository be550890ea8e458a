package linear

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

func sameMemory[K comparable, V any](t *testing.T, c Config[K], key func(int, byte) K, value func(int, byte) V) {
	hitest.ExpectSameMemory(t, func() *Map[K, V] { return seeded[K, V](t, c) }, key, value)
}

func TestMemoryDependsOnContentsAlone(t *testing.T) {
	number := func(i int, _ byte) int { return i }
	text := func(i int, _ byte) string { return fmt.Sprint(i) }
	sameMemory(t, Config[int]{}, number, number)
	sameMemory(t, Config[int]{Capacity: 60, Load: maxLoad}, number, func(i int, _ byte) uint8 { return uint8(i) })
	sameMemory(t, Config[int]{}, number, func(int, byte) struct{} { return struct{}{} })
	sameMemory(t, Config[string]{}, text, text)
	sameMemory(t, Config[hitest.Padded]{}, hitest.Dirty, hitest.Dirty)

	// Here most distances are too long for a mark.
	for _, hashes := range []uint32{1, 5} {
		crowded := dicttest.Fixed(func(p hitest.Padded) uint64 { return uint64(p.Large % hashes) })
		sameMemory(t, Config[hitest.Padded]{Hash: crowded}, hitest.Dirty, hitest.Dirty)
	}
}

func TestDroppedTablesAreWiped(t *testing.T) {
	m, drops := seeded[int, int](t, Config[int]{}), 0
	watch := func(op func()) {
		old := *m.t
		if op(); len(m.t.marks) != len(old.marks) {
			drops++
			require.Equal(t, make(marks, len(old.marks)), old.marks)
			require.Equal(t, make([]entry[int, int], len(old.entries)), old.entries)
			require.Equal(t, newCensus(old.scale.blocks()), old.census)
		}
	}
	for i := range 200 {
		watch(func() { m.Insert(i, i) })
	}
	for i := range 170 {
		watch(func() { m.Delete(i) })
	}
	watch(m.Clear)
	require.Greater(t, drops, 6)
}

func TestAPanicInTheHashChangesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 60
	left, panics := -1, 0
	m := seeded[int, int](t, Config[int]{Hash: dicttest.Fixed(func(key int) uint64 {
		if left--; left == -1 {
			panic("hash")
		}
		return uint64(key % 2)
	})})
	// Each call of the hash function in an update fails in turn.
	persist := func(update func()) {
		before := hitest.Dump(m)
		for calls := 0; ; calls++ {
			left = calls
			if func() (ok bool) {
				defer func() { ok = recover() == nil }()
				update()
				return
			}() {
				return
			}
			panics++
			require.True(t, bytes.Equal(before, hitest.Dump(m)), "after %d calls", calls)
		}
	}
	for key := range n {
		persist(func() { m.Insert(key, key) })
	}
	require.Equal(t, n, m.Len())
	for key := range n {
		persist(func() { m.Delete(key) })
	}
	require.Zero(t, m.Len())
	require.Greater(t, panics, 10*n)
}

// Replicas on different releases and architectures rely on these.
func TestGoldenLayouts(t *testing.T) {
	numbers := seeded[int, int](t, Config[int]{Capacity: 12, Seed: hashfn.SeedOf(42)})
	for i := range 12 {
		numbers.Insert(5*i-22, i)
	}
	require.Equal(t, "[0 14 21 28 18 16 12 8 0 13 16 12 24 37 0 0 0 0 0 0 0 0] [-7 -2 8 33 18 -17 23 28 -22 -12 13 3]", fmt.Sprint(numbers.t.marks, slices.Collect(aviary.Keys(numbers))))

	type record struct {
		ID   int
		Name string
	}
	records, sizes := seeded[record, int](t, Config[record]{Seed: hashfn.SeedOf(42)}), []int{}
	for i := range 300 {
		records.Insert(record{-i % 7, fmt.Sprint(i)}, i)
		sizes = slices.Compact(append(sizes, records.Stats().Slots))
	}
	require.Equal(t, "[8 17 26 45 84 160 312 619] 1b55ac3862b6cd03bd70e23fc51285cab2b0c30787d1256222eadbc146040ed4", fmt.Sprintf("%v %x", sizes, sha256.Sum256(fmt.Append(nil, records.t.marks, records.t.entries))))
}

// Users identify contents by these digests, so they must hold at every size, on every
// architecture and in every release.
func TestSavedBytesAreCanonical(t *testing.T) {
	savesAs(t, "23f74839ef538bf266bc2f01b48a685a8eec73e8d020cb47cbeef8b6689ff285", func(i int) string { return fmt.Sprint(i) })
	savesAs(t, "4b3f90dfc416073e2cd2e20ab854a3f7714c6c163420d40ab8e5fd6d841e59e5", func(i int) int { return i - 100 })
	savesAs(t, "1dd865e3b9dafd1b030151111f702f94052dc698911308be754d75df9cdd9358", dicttest.Key)
}

func savesAs[K comparable](t *testing.T, golden string, key func(int) K) {
	const n = 200
	fileOf := func(m *Map[K, int]) []byte {
		var file bytes.Buffer
		require.NoError(t, aviary.Save(&file, m))
		return file.Bytes()
	}
	for history, c := range []Config[K]{{}, {Capacity: n, Load: maxLoad}, {Capacity: 5000}, {Load: minLoad}} {
		m, extra := seeded[K, int](t, c), 100*history
		for _, i := range rand.New(rand.NewPCG(uint64(history), 0)).Perm(n + extra) {
			m.Insert(key(i), -i)
		}
		for i := range extra {
			m.Delete(key(n + i))
		}
		file, loaded := fileOf(m), seeded[K, int](t, Config[K]{})
		require.Equal(t, golden, fmt.Sprintf("%x", sha256.Sum256(file)))
		require.NoError(t, aviary.Load(bytes.NewReader(file), loaded))
		require.Equal(t, file, fileOf(loaded))
	}
}
