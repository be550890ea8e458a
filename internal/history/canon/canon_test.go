package canon

import (
	"math"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/hitest"
)

func TestScrubZeroesExactlyTheHoles(t *testing.T) {
	type inner struct {
		a uint16
		b uint8
	}
	var x struct {
		c uint8
		d [2]inner
		_ [2]uint8
		e uint32
		f struct{}
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&x)), unsafe.Sizeof(x))
	for i := range bytes {
		bytes[i] = 1
	}
	Scrub(&x)
	require.Equal(t, []byte{1, 0, 1, 1, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1, 1, 1, 0, 0, 0, 0}, bytes)
	require.Equal(t, inner{a: 257, b: 1}, x.d[1])
	require.Empty(t, HolesOf[[1 << 20]uint16]())
}

func ascending[K comparable](t *testing.T, keys ...K) {
	order, err := OrderOf[K]()
	require.NoError(t, err)
	for i := range keys {
		for j := range keys {
			require.Equal(t, i < j, order.Less(&keys[i], &keys[j]), "%v and %v", keys[i], keys[j])
		}
	}
}

func TestOrderIsByValue(t *testing.T) {
	ascending[int64](t, math.MinInt64, -1, 0, 1, math.MaxInt64)
	ascending[uint64](t, 0, 1, 256, math.MaxUint64)
	ascending(t, -1, 0, 1)
	ascending(t, "", "a", "ab", "b")
	ascending(t, [8]byte{7: 1}, [8]byte{0: 1})
	ascending(t, [2]int32{-1, 5}, [2]int32{0, 1}, [2]int32{1, 0})
}

func TestListForgetsItsGreatestLength(t *testing.T) {
	grown, dumps := NewList[int](3), [][]byte{}
	for i := range 40 {
		dumps = append(dumps, hitest.Dump(&grown))
		grown.Insert(0, i+1)
	}
	clone, dropped := grown.Clone(), grown.Items
	require.Equal(t, hitest.Dump(&grown), hitest.Dump(&clone))
	for i := 39; i >= 0; i-- {
		grown.Delete(0)
		require.Equal(t, dumps[i], hitest.Dump(&grown))
	}
	require.Equal(t, make([]int, 40), dropped)
	clone.Clear()
	require.Equal(t, dumps[0], hitest.Dump(&clone))
}
