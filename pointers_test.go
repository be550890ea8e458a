package aviary_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"net/netip"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/orient"
)

// A linked has every construct of version 2.
type linked struct {
	Next   *linked
	Empty  *struct{}
	Names  map[string]*int32
	Levels map[level][]level
	Seen   map[netip.Addr]time.Time
	Unit   map[struct{}]struct{}
	Done   chan int `aviary:"-"`
}

func linkedValues() []linked {
	return []linked{{}, {
		Next:   &linked{Names: map[string]*int32{}},
		Empty:  &struct{}{},
		Names:  map[string]*int32{"b": new(int32(2)), "a": nil, "ab": new(int32(0))},
		Levels: map[level][]level{3: {1, 2}, 0: nil},
		Seen:   map[netip.Addr]time.Time{netip.IPv6Loopback(): noon, netip.IPv4Unspecified(): {}},
		Unit:   map[struct{}]struct{}{{}: {}},
	}}
}

func linkedFile(t testing.TB) []byte { return saved(t, listOf(linkedValues()...)) }

func TestPointersAndMapsSurvive(t *testing.T) {
	checkRoundTrip(t, linkedValues()...)

	shared := new(int32(7))
	loaded := reloaded(t, linked{Names: map[string]*int32{"a": shared, "b": shared}, Done: make(chan int)})[0]
	require.Equal(t, linked{Names: map[string]*int32{"a": shared, "b": shared}}, loaded)
	require.NotSame(t, loaded.Names["a"], loaded.Names["b"])
}

func TestEqualMapsGiveEqualBytes(t *testing.T) {
	file := func(order []int) []byte {
		m := map[float64]map[string]int{}
		for _, i := range order {
			m[[]float64{math.NaN(), float64(i)}[i%2]] = map[string]int{"x": i, strings.Repeat("y", i): 1, "z": 2}
		}
		return saved(t, listOf(m))
	}
	order := []int{0, 1, 2, 3, 4, 5, 6, 7, 200, 201}
	want := file(order)
	for range 10 {
		slices.Reverse(order)
		require.Equal(t, want, file(order))
	}
	loaded := listOf[map[float64]map[string]int]()
	require.NoError(t, aviary.Load(bytes.NewReader(want), loaded))
	require.Equal(t, want, saved(t, loaded))
}

func TestOnlyTheNewFormsTakeVersion2(t *testing.T) {
	type cached struct {
		N     int8
		Cache map[string]*int `aviary:"-"`
	}
	require.Equal(t, forge(1, "map[uint8]struct{N int8}", 1, "\x00\x05"), saved(t, listOf(cached{N: 5})))
	require.Equal(t, forge(2, "map[uint8]*int8", 2, "\x00\x01\x05\x01\x00"), saved(t, listOf(new(int8(5)), nil)))
	require.Equal(t, forge(2, "map[uint8]map[uint16]bool", 1, "\x00\x03\x00\x01\x01\x01\x00\x00"), saved(t, listOf(map[uint16]bool{1: false, 256: true})))

	// A file from before the field had its tag still loads.
	loaded := listOf[cached]()
	require.NoError(t, aviary.Load(bytes.NewReader(forge(1, "map[uint8]struct{N int8; Cache string}", 1, "\x00\x05\x01x")), loaded))
	require.Equal(t, []cached{{N: 5}}, loaded.values)
}

type guarded struct {
	sync.Mutex
	Shared *sync.RWMutex
	N      int8
}

func TestLocksLoadUnlocked(t *testing.T) {
	held := &guarded{Shared: new(sync.RWMutex), N: 5}
	held.Lock()
	held.Shared.RLock()
	loaded := reloaded(t, held)[0]
	require.True(t, loaded.N == 5 && loaded.TryLock() && loaded.Shared.TryLock())

	// This is a Mutex as Go 1.23 had it, and it is held.
	type counter struct {
		Mu sync.Mutex
		N  int8
	}
	old := listOf[[]counter]()
	require.NoError(t, aviary.Load(bytes.NewReader(forge(1, "map[uint8][]struct{Mu struct{state int32; sema uint32}; N int8}", 1, "\x00\x02\x01\x00\x00\x00\x00\x00\x00\x00\x05")), old))
	require.True(t, old.values[0][0].N == 5 && old.values[0][0].Mu.TryLock())
	refusal[[]counter](t, forge(1, "map[uint8][]struct{Mu struct{Owner string}; N int8}", 0, ""), aviary.ErrType)
}

func TestThisModulesOtherStructuresAreRefused(t *testing.T) {
	for _, err := range []error{
		aviary.Save(io.Discard, listOf[*orient.Forest]()), aviary.Save(io.Discard, listOf[*arena.Fixed[int]]()),
		aviary.Save(io.Discard, listOf[*cuckoo.HashedMap[int, int]]()),
	} {
		require.ErrorIs(t, err, errors.ErrUnsupported)
		require.ErrorContains(t, err, "private state")
	}
}

type node struct {
	Load        []byte
	Left, Right *node
	Named       map[int8]node
}

func chain(n int) (top *node) {
	for range n {
		top = &node{Left: top}
	}
	return top
}

// written returns the number of bytes that Save writes of a node, and its error.
func written(top *node) (n int, err error) {
	err = aviary.Save(writerFunc(func(p []byte) (int, error) { n += len(p); return len(p), nil }), listOf(top))
	return n, err
}

func TestACycleIsFoundAtOnce(t *testing.T) {
	load := make([]byte, 100_000)
	ring := &node{Load: load}
	ring.Right = &node{Left: chain(50), Right: &node{Right: ring}}
	named := &node{Named: map[int8]node{}}
	named.Named[1] = node{Load: load, Named: named.Named}
	for top, typ := range map[*node]string{{Left: ring}: "*aviary_test.node", named: "map[int8]aviary_test.node"} {
		n, err := written(top)
		require.EqualError(t, err, "aviary: cannot save a "+typ+" that contains itself")
		require.Less(t, n, 5*len(load))
	}
}

func TestPointersNestOnlySoDeep(t *testing.T) {
	file := saved(t, listOf(chain(10_000)))
	loaded := listOf[*node]()
	require.NoError(t, aviary.Load(bytes.NewReader(file), loaded))
	require.Equal(t, file, saved(t, loaded))

	_, err := written(chain(10_001))
	require.ErrorContains(t, err, "nests over 10000 deep")
	type link struct{ Next *link }
	deep := forge(2, "map[uint8]struct{Next *^2}", 1, "\x00"+strings.Repeat("\x01", 10_001)+"\x00")
	require.ErrorContains(t, refusal[link](t, deep, aviary.ErrCorrupt), "nest over 10000 deep")
}

func TestAValueThatDoublesAtEachLevelStopsEarly(t *testing.T) {
	for _, double := range []func(*node) *node{
		func(n *node) *node { return &node{Left: n, Right: n} },
		func(n *node) *node { return &node{Named: map[int8]node{1: *n, 2: *n}} },
	} {
		top := &node{}
		for range 60 {
			top = double(top)
		}
		var n int
		var err error
		require.Less(t, dicttest.Allocated(func() { n, err = written(top) }), 1<<20)
		require.ErrorContains(t, err, "entry of over 1073741824 bytes")
		require.Less(t, n, 8<<20)
	}

	// One that is large but within the limit is saved whole.
	top := &node{Load: make([]byte, 1000)}
	for range 13 {
		top = &node{Left: top, Right: top}
	}
	n, err := written(top)
	require.NoError(t, err)
	require.Greater(t, n, 1000<<13)
}

func TestFalsePointersAndMapsCostNoMemory(t *testing.T) {
	padding := string(make([]byte, 100_000))
	require.Less(t, dicttest.Allocated(func() {
		refusal[map[int]int](t, forge(2, "map[uint8]map[int]int", 1, "\x00"+varint(5e7)+padding), aviary.ErrCorrupt)
		refusal[*[1 << 28]byte](t, forge(2, "map[uint8]*[268435456]uint8", 1, "\x00\x01"+padding), aviary.ErrCorrupt)
		refusal[*int8](t, forge(2, "map[uint8]*int8", 1, "\x00\x02\x00"), aviary.ErrCorrupt)
	}), 20*len(padding))
}

func TestSmallNestedTablesCostLittle(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 5000
	sets, loaded := cuckoo.New[int, cuckoo.Set[int]](n), cuckoo.New[int, cuckoo.Set[int]](n)
	for i := range n {
		sets.Insert(i, *cuckoo.CollectSet(slices.Values([]int{i, -i, 7})))
	}
	file := saved(t, sets)
	saving := dicttest.Allocated(func() { require.NoError(t, aviary.Save(io.Discard, sets)) }) / n
	loading := dicttest.Allocated(func() { require.NoError(t, aviary.Load(bytes.NewReader(file), loaded)) }) / n
	t.Log("bytes per set:", saving, "to save and", loading, "to load")
	require.Less(t, max(saving, loading), 1500)
	runtime.KeepAlive(loaded)
}

// FuzzLinked loads any entries of version 2. What loads must save, and then keep its bytes.
func FuzzLinked(f *testing.F) {
	file := linkedFile(f)
	description := string(file[28 : len(file)-len(entriesOf(file))-16])
	f.Add(uint8(2), entriesOf(file))
	f.Fuzz(func(t *testing.T, count uint8, data []byte) {
		for _, file := range [][]byte{data, forge(2, description, uint64(count), string(data))} {
			loaded := listOf[linked]()
			if err := aviary.Load(bytes.NewReader(file), loaded); err != nil {
				require.Len(t, causesOf(err), 1, "%v", err)
				require.Zero(t, loaded.Len())
				continue
			}
			var once bytes.Buffer
			if err := aviary.Save(&once, loaded); err != nil {
				require.ErrorContains(t, err, "time.Time", "only a Time reads offsets that it will not write")
				continue
			}
			again := listOf[linked]()
			require.NoError(t, aviary.Load(bytes.NewReader(once.Bytes()), again))
			require.Equal(t, loaded.keys, again.keys)
		}
	})
}
