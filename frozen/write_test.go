package frozen

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"maps"
	"math/rand/v2"
	"net/netip"
	"os"
	"strings"
	"sync"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/format/wire"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func inOrder[K comparable, V any](numbers []int, key func(int) K, value func(int) V) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, i := range numbers {
			if !yield(key(i), value(i)) {
				return
			}
		}
	}
}

func TestTheOrderOfTheEntriesLeavesNoTrace(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	nested := func(i int) *cuckoo.Set[int] { // each has a seed of its own, and so an order
		s := new(cuckoo.Set[int])
		for _, j := range r.Perm(i % 20) {
			s.Insert(j)
		}
		return s
	}
	var files [3]bytes.Buffer
	for i := range files {
		require.NoError(t, Write(&files[i], inOrder(r.Perm(2000), mixed, nested)))
		require.True(t, bytes.Equal(files[0].Bytes(), files[i].Bytes()))
	}
}

// refusal returns the error of a Write, which must write nothing.
func refusal[K comparable, V any](t *testing.T, entries iter.Seq2[K, V]) error {
	t.Helper()
	var file bytes.Buffer
	err := Write(&file, entries)
	require.Zero(t, file.Len())
	return err
}

func TestAKeyGivenTwiceIsNamed(t *testing.T) {
	require.EqualError(t, refusal(t, inOrder([]int{1, 2, 3, 2}, id, square)), `frozen: the key "order-2" is given twice`)
	require.ErrorContains(t, refusal(t, inOrder([]int{5, 2, 7, 5, 4}, colliding, square)), "00000005")
	require.ErrorContains(t, refusal(t, inOrder([]int{9, 9}, routeOf, square)), `Host:"order-2"`)
	require.Less(t, len(refusal(t, inOrder([]int{0, 0}, func(int) string { return strings.Repeat("x", 1e5) }, square)).Error()), 300)
}

func TestTypesWithNoSingleEncodingAreRefusedFirst(t *testing.T) {
	for name, err := range map[string]error{
		"float64":    refusal[float64, int](t, nil),
		"netip.Addr": refusal[netip.Addr, int](t, nil),
		"chan int":   refusal[int, chan int](t, nil),
		"lock":       write(io.Discard, typesOf[[1]sync.Mutex, int](), nil),
	} {
		require.ErrorIs(t, err, errors.ErrUnsupported)
		require.ErrorContains(t, err, name)
	}
	_, err := FromBytes[float64, int](nil)
	require.ErrorIs(t, err, errors.ErrUnsupported)
}

func TestAnEntryPastTheLimitIsRefusedBeforeItIsCopied(t *testing.T) {
	if unsafe.Sizeof(0) < 8 || dicttest.Race {
		t.Skip("needs a gigabyte of addresses")
	}
	huge := make([]byte, wire.MaxEntry+1) // its pages are never touched
	text := unsafe.String(&huge[0], len(huge))
	type node struct{ Left, Right *node }
	var doubling *node
	for range 60 {
		doubling = &node{doubling, doubling}
	}
	require.Less(t, dicttest.Allocated(func() {
		require.ErrorContains(t, refusal(t, inOrder([]int{1}, func(int) string { return text }, square)), "entry of over")
		require.ErrorContains(t, refusal(t, maps.All(map[int][]byte{1: huge})), "entry of over")
		require.ErrorContains(t, refusal(t, maps.All(map[int]*node{1: doubling})), "entry of over")
	}), 32<<20)

	doubling.Left = doubling
	require.ErrorContains(t, refusal(t, maps.All(map[int]*node{1: doubling})), "contains itself")
}

func TestAFilePastALimitIsRefusedAtTheEntryThatPassesIt(t *testing.T) {
	schema, err := wire.FrozenSchemaOf(typesOf[int, int]())
	require.NoError(t, err)
	endless := func(yield func(key, value unsafe.Pointer) bool) {
		for n := new(int); yield(unsafe.Pointer(n), unsafe.Pointer(n)); {
			*n++
			require.Less(t, *n, 10)
		}
	}
	w := &writer{schema: schema, header: header{count: maxEntries - 3}}
	require.ErrorContains(t, w.collect(endless), "over 2147483647 entries")
	w = &writer{schema: schema, header: header{overflowed: (maxFile/lineBytes - 4) * slots}}
	require.ErrorContains(t, w.collect(endless), "over 1099511627776 bytes")
}

type counter struct{ n, limit int }

func (c *counter) Write(p []byte) (int, error) {
	if c.n += len(p); c.limit > 0 && c.n > c.limit {
		return 0, os.ErrDeadlineExceeded
	}
	return len(p), nil
}

// All that Write allocates counts, garbage included.
func TestWriteTakesTheFilesSizePlus40BytesPerEntry(t *testing.T) {
	for _, c := range []struct{ n, valueBytes int }{{dicttest.Size(300_000), 0}, {300, 40_000}} {
		numbers, value, file := rand.Perm(c.n), make([]byte, c.valueBytes), new(counter)
		allocated := dicttest.Allocated(func() {
			require.NoError(t, Write(file, inOrder(numbers, square, func(int) []byte { return value })))
		})
		require.Less(t, allocated, file.n+40*c.n+8*c.valueBytes+200_000)
	}
}

func TestAFailedWriteStopsAndKeepsTheOldFile(t *testing.T) {
	file := &counter{limit: 100_000}
	require.ErrorIs(t, Write(file, inOrder(rand.Perm(20_000), id, square)), os.ErrDeadlineExceeded)
	require.Less(t, file.n, 200_000)

	name, want := onDisk(t, nil), tableOfN(10, id, square)
	require.NoError(t, WriteFile(name, maps.All(want)))
	require.ErrorContains(t, WriteFile(name, inOrder([]int{1, 1}, id, square)), "twice")
	data, err := os.ReadFile(name)
	require.NoError(t, err)
	expect(t, data, want)
}
