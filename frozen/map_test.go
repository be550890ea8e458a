package frozen

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/netip"
	"os"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func roundTrip[K comparable, V any](t *testing.T, n int, key func(int) K, value func(int) V) {
	t.Helper()
	want := tableOfN(n, key, value)
	var absent []K
	for i := range 200 {
		absent = append(absent, key(n+i))
	}
	expect(t, written(t, want), want, absent...)
}

func TestEverySizeFindsItsKeys(t *testing.T) {
	for _, n := range []int{0, 1, 2, 9, 10, 11, 19, 20, 29, 96, 97, 1000, dicttest.Size(30_000)} {
		roundTrip(t, n, id, square)
	}
}

type account struct {
	Name    string
	Opened  time.Time
	Limit   *int64
	Tags    map[string]bool
	History []float32
}

func accountOf(i int) account {
	a := account{Name: strings.Repeat("n", i%300), Opened: time.Unix(int64(i), 0).UTC()}
	if i%3 > 0 {
		a.Limit, a.Tags, a.History = new(int64(-i)), map[string]bool{id(i): true, "": false}, make([]float32, i%5)
	}
	return a
}

type route struct {
	Host   string
	Port   uint16
	_      int32
	secure bool
	Hops   [2]int
}

func routeOf(i int) route {
	return route{Host: id(i / 4), Port: uint16(i % 2), secure: i%4 > 1, Hops: [2]int{-i, 7}}
}

// A parity saves too little of itself to tell keys apart.
type parity int32

func (p parity) MarshalBinary() ([]byte, error) { return []byte{byte(p % 2)}, nil }
func (p *parity) UnmarshalBinary(b []byte) error {
	if len(b) != 1 {
		return errors.New("not a parity")
	}
	*p = parity(b[0])
	return nil
}

func TestEveryKindOfKeyAndValue(t *testing.T) {
	roundTrip(t, 300, routeOf, accountOf)
	roundTrip(t, 300, square, id)
	roundTrip(t, 300, func(i int) int { return -i }, routeOf)
	roundTrip(t, 50, func(i int) int8 { return int8(i - 128) }, func(i int) bool { return i%2 == 0 })
	roundTrip(t, 300, func(i int) [16]byte { return [16]byte{3: byte(i), 15: byte(i >> 8)} }, func(int) struct{} { return struct{}{} })
	roundTrip(t, 300, func(i int) [2]string { return [2]string{id(i)[:i%7], id(i)[i%7:]} }, func(i int) []byte { return make([]byte, i) })
	roundTrip(t, 300, func(i int) parity { return parity(i) }, func(i int) parity { return parity(i % 2) })
	roundTrip(t, 300, func(i int) string { return strings.Repeat("k", i) }, func(i int) [3]int32 { return [3]int32{1: int32(-i)} })
	roundTrip(t, 9, func(i int) string { return strings.Repeat(id(i), 10_000) }, func(i int) [40_000]uint16 { return [40_000]uint16{39_999: uint16(i)} })
	expect(t, written(t, map[struct{}]struct{}{{}: {}}), map[struct{}]struct{}{{}: {}})
	expect(t, written(t, map[bool]float64{true: math.Inf(-1)}), map[bool]float64{true: math.Inf(-1)}, false)
}

func TestKeysThatCollideOverflowAndAreFound(t *testing.T) {
	require.Equal(t, xxh3.HashString(colliding(1)), xxh3.HashString(colliding(2)))
	n := dicttest.Size(4000)
	roundTrip(t, n, mixed, square)
	m, err := FromBytes[string, uint64](written(t, tableOfN(n, mixed, square)))
	require.NoError(t, err)
	require.InDelta(t, n/2, m.table().overflowed, 2*slots)
}

func TestOrdinaryKeysTakeLittleRoomAndDoNotOverflow(t *testing.T) {
	n := dicttest.Size(300_000)
	m, err := FromBytes[uint64, uint64](written(t, tableOfN(n, square, square)))
	require.NoError(t, err)
	require.Zero(t, m.table().overflowed)
	require.InDelta(t, 10.6, float64(m.table().size-m.table().bucketsAt)/float64(n)-16, 0.04)
}

func TestLookupsAllocateNothing(t *testing.T) {
	if dicttest.Race {
		t.Skip("a sync.Pool drops items at random")
	}
	type padded struct {
		On bool
		N  int
	}
	long := func(i int) string { return strings.Repeat(id(i), 1+i%50) }
	allocations(t, id, square)
	allocations(t, long, square)
	allocations(t, square, func(i int) [100]int64 { return [100]int64{99: int64(i)} })
	allocations(t, routeOf, func(i int) padded { return padded{true, i} })

	m, err := FromBytes[string, uint64](written(t, tableOfN(100, id, square)))
	require.NoError(t, err)
	key := []byte(id(7))
	require.Zero(t, testing.AllocsPerRun(100, func() { m.Lookup(string(key)) }), "the key escapes")
}

func allocations[K comparable, V any](t *testing.T, key func(int) K, value func(int) V) {
	t.Helper()
	keys := keysOf(tableOfN(400, key, value))
	for m := range everyWay[K, V](t, written(t, tableOfN(200, key, value))) {
		require.Zero(t, testing.AllocsPerRun(10, func() {
			for _, key := range keys {
				m.Lookup(key)
			}
		}), "%T", m)
	}
}

func TestOpenReadsOnlyTheFrontAndAllocatesLittle(t *testing.T) {
	data := written(t, tableOfN(dicttest.Size(100_000), id, square))
	clear(data[2*lineBytes:])
	name := onDisk(t, data)
	for _, open := range openers[string, uint64]() {
		require.Less(t, dicttest.Allocated(func() {
			m, err := open(name)
			require.NoError(t, err)
			_, _, err = m.Lookup(id(1))
			require.Error(t, err)
			require.NoError(t, m.Close())
		}), 16<<10)
	}
}

func TestNothingThatIsReturnedSharesTheFile(t *testing.T) {
	type value struct {
		Text  string
		Bytes []byte
		Addr  netip.Addr
	}
	want := tableOfN(20, id, func(i int) value { return value{id(i), []byte(id(i)), netip.MustParseAddr("fe80::1%" + id(i))} })
	data := written(t, want)
	before := bytes.Clone(data)
	m, err := FromBytes[string, value](data)
	require.NoError(t, err)
	all := contents(t, m)
	one, _, err := m.Lookup(id(3))
	require.NoError(t, errors.Join(err, m.Verify(), m.Close()))
	require.Equal(t, before, data)
	clear(data)
	require.Equal(t, want, all)
	require.Equal(t, want[id(3)], one)
}

func TestRangeStopsAndMayLookUp(t *testing.T) {
	want := tableOfN(100, id, accountOf)
	for m := range everyWay[string, account](t, written(t, want)) {
		n := 0
		require.NoError(t, m.Range(func(key string, value account) bool {
			again, _, err := m.Lookup(key)
			require.NoError(t, err)
			require.Equal(t, []account{want[key], want[key]}, []account{value, again})
			n++
			return n < 40
		}))
		require.Equal(t, 40, n)
		require.PanicsWithValue(t, "mine", func() { m.Range(func(string, account) bool { panic("mine") }) })
		require.Equal(t, want, contents(t, m))
	}
}

func TestNilAndZeroAreEmpty(t *testing.T) {
	for _, m := range []*Map[string, int]{nil, {}} {
		_, ok, err := m.Lookup("")
		require.False(t, ok)
		require.Empty(t, contents(t, m))
		require.NoError(t, errors.Join(err, m.Verify(), m.Close()))
	}
}

func TestAClosedMapSaysSo(t *testing.T) {
	for _, n := range []int{0, 50} {
		for m := range everyWay[string, uint64](t, written(t, tableOfN(n, id, square))) {
			twin := *m
			require.NoError(t, twin.Close())
			_, ok, err := m.Lookup(id(1))
			require.False(t, ok)
			for _, err := range []error{err, m.Verify(), m.Close(), m.Range(func(string, uint64) bool { panic("yielded") })} {
				require.ErrorIs(t, err, os.ErrClosed)
			}
			require.Equal(t, n, m.Len())
		}
	}
}

func TestEncodersAndPrintersDoNotMisleadOrCrash(t *testing.T) {
	a, err := Open[string, uint64](onDisk(t, written(t, tableOfN(50, id, square))))
	require.NoError(t, err)
	b, err := Open[string, uint64](onDisk(t, written(t, tableOfN(50, mixed, square))))
	require.NoError(t, errors.Join(err, a.Close(), b.Close()))
	require.False(t, reflect.DeepEqual(a, b))
	require.Equal(t, "frozen.Map[string,uint64]{...}", fmt.Sprint(a))
	_, err = json.Marshal(struct{ M *Map[string, uint64] }{a})
	require.ErrorContains(t, err, "has no form in JSON")
	require.ErrorIs(t, Write(new(bytes.Buffer), maps.All(map[int]*Map[string, uint64]{1: a})), errors.ErrUnsupported)
}

func TestTypesMatchAsLoadMatchesThem(t *testing.T) {
	type old struct {
		N     int32
		Cache []int
		Mu    sync.Mutex
	}
	type name string
	type current struct {
		N     int32
		Cache []int `aviary:"-"`
		Mu    sync.Mutex
	}
	held := &old{N: 7, Cache: []int{1, 2}}
	unlocked := written(t, map[string]*old{"a": held})
	held.Mu.Lock()
	require.Equal(t, unlocked, written(t, map[string]*old{"a": held}))
	expect(t, unlocked, map[name]*current{"a": {N: 7}}, "b")

	_, err := FromBytes[string, *struct{ N int32 }](unlocked)
	require.Equal(t, aviary.ErrType, cause(t, err))
	require.ErrorContains(t, err, "Cache")
	require.NotContains(t, err.Error(), "LoadWith")
	_, err = FromBytes[int, *old](unlocked)
	require.Equal(t, aviary.ErrType, cause(t, err))
	_, err = FromBytes[string, int64](written(t, tableOfN(3, id, square)))
	require.Equal(t, aviary.ErrType, cause(t, err))
	runtime.KeepAlive(held)
}
