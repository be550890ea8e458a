package cuckoo

import (
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// checkSmallKeys compares a Map with a built-in one, and returns a digest of its seeded order.
func checkSmallKeys[K comparable](t *testing.T, key func(int) K) uint32 {
	const n = 400
	m, unseeded, want := seeded[K, int](t, Config[K]{}), new(Map[K, int]), map[K]int{}
	var keys []K
	for i := range 2 * n {
		if keys = append(keys, key(i)); i%2 == 0 {
			m.Insert(key(i), i)
			*unseeded.Ref(key(i)) = i
			want[key(i)] = i
		}
	}
	for _, m := range []*Map[K, int]{m, unseeded} {
		require.NoError(t, m.check())
		require.Equal(t, want, maps.Collect(m.All()))
		require.Zero(t, m.Stats().Overflowed)
		for _, k := range keys {
			require.Equal(t, want[k], m.Get(k))
		}
		expectBatch(t, m, keys)
	}
	return crc32.ChecksumIEEE(fmt.Append(nil, slices.Collect(m.Values())))
}

// Each of these is read in its own way, which also depends on the architecture.
func TestSmallKeysHaveOneSeededOrderEverywhere(t *testing.T) {
	type point struct{ X, Y int32 }
	type triple struct{ X, Y, Z int32 }
	type ints struct{ A, B int }
	type flow struct {
		From, To uint32
		Port     uint16
	}
	type padding struct {
		On bool
		_  uint16
		ID int64
	}
	got := []uint32{
		checkSmallKeys(t, func(i int) point { return point{int32(-i % 20), int32(i / 20)} }),
		checkSmallKeys(t, func(i int) triple { return triple{int32(i % 7), -1, int32(i / 7)} }),
		checkSmallKeys(t, func(i int) ints { return ints{-i % 20, -i / 20} }),
		checkSmallKeys(t, func(i int) flow { return flow{1, uint32(i % 3), uint16(i)} }),
		checkSmallKeys(t, func(i int) padding { return padding{On: i%4 == 0, ID: int64(-i / 4)} }),
		checkSmallKeys(t, func(i int) [4]byte { return [4]byte{0: byte(i), 3: byte(i >> 8)} }),
		checkSmallKeys(t, func(i int) [7]byte { return [7]byte{4: byte(i), 6: byte(i >> 8)} }),
		checkSmallKeys(t, func(i int) [16]byte { return [16]byte{7: byte(i), 15: byte(i >> 8)} }),
		checkSmallKeys(t, func(i int) [4]uint16 { return [4]uint16{1: uint16(i % 9), 3: uint16(i / 9)} }),
		checkSmallKeys(t, func(i int) uint { return uint(i) << 20 }),
		checkSmallKeys(t, func(i int) string { return padded(i, 16+i%17) }),
	}
	require.Equal(t, uint32(0x4e71ecec), crc32.ChecksumIEEE(fmt.Append(nil, got)), "%x", got)
}

func TestPointersAreKeysByAddress(t *testing.T) {
	cells, channels := make([]int, 800), make([]chan int, 800)
	for i := range channels {
		channels[i] = make(chan int)
	}
	checkSmallKeys(t, func(i int) *int { return &cells[i] })
	checkSmallKeys(t, func(i int) chan int { return channels[i] })
}

func TestInterfacesThatDifferOnlyInTypeDoNotCollide(t *testing.T) {
	dicttest.SkipIfChecked(t)
	zeros := []any{int(0), uint(0), int64(0), uint64(0)}
	for _, m := range []*Map[[6]any, int]{New[[6]any, int](0), seeded[[6]any, int](t, Config[[6]any]{})} {
		for i := range 1 << 12 {
			var key [6]any
			for j := range key {
				key[j] = zeros[i>>(2*j)%4]
			}
			m.Insert(key, i)
		}
		require.Equal(t, 1<<12, m.Len())
		require.Zero(t, m.Stats().Overflowed)
	}
}
