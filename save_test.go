package aviary_test

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"maps"
	"math"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A list is enough of a dictionary to save and load. It keeps the order of
// insertion, so what it saves depends on no table's layout.
type list[K comparable, V any] struct {
	keys   []K
	values []V
}

func listOf[V any](values ...V) *list[uint8, V] {
	l := &list[uint8, V]{}
	for i, value := range values {
		l.Insert(uint8(i), value)
	}
	return l
}

func (l *list[K, V]) Insert(key K, value V) (old V, replaced bool) {
	l.keys, l.values = append(l.keys, key), append(l.values, value)
	return old, false
}

func (l *list[K, V]) Len() int { return len(l.keys) }

// Save and Load must not call these.
func (l *list[K, V]) Lookup(K) (V, bool) { panic("Lookup") }
func (l *list[K, V]) Delete(K) (V, bool) { panic("Delete") }
func (l *list[K, V]) Clear()             { panic("Clear") }

// Grow makes Load keep to the saved order.
func (l *list[K, V]) Grow(n int) { l.keys, l.values = slices.Grow(l.keys, n), slices.Grow(l.values, n) }

func (l *list[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := 0; i < len(l.keys) && yield(l.keys[i], l.values[i]); i++ {
		}
	}
}

func saved[K comparable, V any](t testing.TB, d aviary.Dictionary[K, V]) []byte {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, aviary.Save(&file, d))
	return file.Bytes()
}

func reloaded[V any](t *testing.T, values ...V) []V {
	t.Helper()
	loaded := listOf[V]()
	require.NoError(t, aviary.Load(bytes.NewReader(saved(t, listOf(values...))), loaded))
	return loaded.values
}

func checkRoundTrip[V any](t *testing.T, values ...V) {
	t.Helper()
	require.Equal(t, values, reloaded(t, values...))
}

type tree struct {
	Label string
	Kids  []tree
}

// A level is a byte that marshals itself, so a []level is no byte slice.
type level uint8

var errLevel = errors.New("no such level")

func (l level) MarshalBinary() ([]byte, error) {
	if l > 9 {
		return nil, errLevel
	}
	return bytes.Repeat([]byte{'*'}, int(l)), nil
}

func (l *level) UnmarshalBinary(data []byte) error {
	if len(data) > 9 || len(bytes.Trim(data, "*")) > 0 {
		return errLevel
	}
	*l = level(len(data))
	return nil
}

// A tagSet marshals what could not be saved field by field.
type tagSet struct{ tags map[string]bool }

func (s *tagSet) MarshalBinary() ([]byte, error) {
	return []byte(strings.Join(slices.Sorted(maps.Keys(s.tags)), " ")), nil
}

func (s *tagSet) UnmarshalBinary(data []byte) error {
	s.tags = map[string]bool{}
	for tag := range strings.FieldsSeq(string(data)) {
		s.tags[tag] = true
	}
	return nil
}

var noon = time.Date(2001, 2, 3, 12, 0, 0, 5, time.UTC)

// These tests gather their cases in structs, because each further instantiation
// of Save and Load adds to the time that the package takes to compile.

func TestEveryKindOfNumberSurvives(t *testing.T) {
	type numbers struct {
		b    bool
		i8   int8
		i16  int16
		i32  int32
		i64  time.Duration
		i    int
		u    uint
		p    uintptr
		f32  float32
		c64  complex64
		c128 complex128
	}
	checkRoundTrip(t,
		numbers{false, math.MinInt8, math.MinInt16, math.MinInt32, math.MinInt64, math.MinInt, 0, 0, float32(math.Inf(-1)), 0, 0},
		numbers{true, math.MaxInt8, math.MaxInt16, math.MaxInt32, math.MaxInt64, math.MaxInt, math.MaxUint, ^uintptr(0), 0.1, 1 - 2i, 1e300 + 2i})
}

func TestEveryKindOfCollectionSurvives(t *testing.T) {
	checkRoundTrip(t, "", "\x00\xff\r\n", strings.Repeat("x", 127), strings.Repeat("y", 128), strings.Repeat("long", 100_000))
	checkRoundTrip(t, nil, []byte{}, []byte{1}, make([]byte, 126), make([]byte, 127))
	checkRoundTrip(t, nil, make([]struct{}, 300))
	checkRoundTrip(t, tree{"root", []tree{{"leaf", nil}, {"fork", []tree{{"leaf", []tree{}}}}}})
	checkRoundTrip(t, []tree{{"a", []tree{{"b", nil}}}})

	type octet uint8
	type collections struct {
		blob   []octet
		lists  [][]string
		grid   [2][3]int16
		large  [100_000]byte
		record dicttest.Record
		none   [0]string
		empty  struct{}
	}
	checkRoundTrip(t, collections{}, collections{blob: []octet{}, lists: [][]string{}}, collections{
		[]octet{1, 2}, [][]string{nil, {}, {"a", ""}}, [2][3]int16{{1, 2, 3}, {4, 5, 6}}, [100_000]byte{0: 1, 99_999: 2},
		dicttest.Record{Flag: true, ID: -1, Name: "n", Tail: [3]byte{1, 2, 3}, Size: 4}, [0]string{}, struct{}{},
	})
}

func TestTypesThatMarshalThemselvesSurvive(t *testing.T) {
	type opaque struct {
		when   time.Time
		where  netip.Addr
		page   *url.URL
		levels []level
		pair   [2]level
		tags   tagSet
	}
	checkRoundTrip(t, opaque{tags: tagSet{map[string]bool{}}}, opaque{
		noon, netip.MustParseAddr("fe80::1%eth0"), &url.URL{Scheme: "https", Host: "example.com", Path: "/a"},
		[]level{0, 3}, [2]level{9, 1}, tagSet{map[string]bool{"a": true, "b": true}},
	})
}

func TestAPromotedMarshalBinaryDropsNoField(t *testing.T) {
	type stamped struct {
		time.Time
		Note string
	}
	type visit struct {
		*url.URL
		Hits int
	}
	type wrapped struct {
		stamped
		Visit visit
	}
	checkRoundTrip(t, wrapped{stamped{noon, "kept"}, visit{nil, 3}})
}

func TestFloatsKeepTheirBits(t *testing.T) {
	for _, bits := range []uint64{1 << 63, 0x7ff0000000000001, 0xfff8000000000abc} {
		require.Equal(t, bits, math.Float64bits(reloaded(t, math.Float64frombits(bits))[0]))
	}
	m, loaded := cuckoo.New[float64, int](0), cuckoo.New[float64, int](0)
	m.Insert(math.NaN(), 1)
	m.Insert(math.NaN(), 2)
	require.NoError(t, aviary.Load(bytes.NewReader(saved(t, m)), loaded))
	require.Equal(t, []int{1, 2}, slices.Sorted(aviary.Values(loaded)))
}

func TestPaddingAndBlankFieldsAreNotSaved(t *testing.T) {
	type padded struct {
		A uint8
		_ uint16
		B uint64
		C uint8
	}
	dirty := make([]padded, 1)
	raw := unsafe.Slice((*byte)(unsafe.Pointer(&dirty[0])), unsafe.Sizeof(dirty[0]))
	for i := range raw {
		raw[i] = 0xff
	}
	dirty[0].A, dirty[0].B, dirty[0].C = 1, 2, 3
	require.Equal(t, saved(t, listOf([]padded{{A: 1, B: 2, C: 3}})), saved(t, listOf(dirty)))
}

func TestAnotherTypeIsRefusedBeforeAnyByte(t *testing.T) {
	var file bytes.Buffer
	err := aviary.Save(&file, listOf[func()]())
	require.ErrorIs(t, err, errors.ErrUnsupported)
	require.ErrorContains(t, err, "value type func()")
	require.Zero(t, file.Len())
	require.Equal(t, err, aviary.Load(&file, listOf[func()]()))
}

func TestAnyKindLoadsWhatAnotherSaved(t *testing.T) {
	for _, n := range []int{0, 1, 2, 3, 64, 65, dicttest.Size(20_000)} {
		classic, m := cuckoo.NewClassic[int, int](0), cuckoo.New[int, int](0)
		require.NoError(t, aviary.Load(bytes.NewReader(saved(t, mapOf(squares(0, n)))), classic))
		require.NoError(t, aviary.Load(bytes.NewReader(saved(t, classic)), m))
		require.True(t, maps.Equal(squares(0, n), maps.Collect(m.All())), "%d entries", n)
	}
}

func TestSaveTakesConstantMemory(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m := cuckoo.New[uint64, string](0)
	for i := range dicttest.Size(200_000) {
		m.Insert(dicttest.Key(i), "value")
	}
	m.Insert(0, strings.Repeat("x", 1<<22))
	require.Less(t, dicttest.Allocated(func() { require.NoError(t, aviary.Save(io.Discard, m)) }), 100<<10)
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestSaveStopsAtTheFirstFailedWrite(t *testing.T) {
	d := listOf(slices.Repeat([]string{strings.Repeat("x", 1000)}, 250)...)
	full := errors.New("disk full")
	for failing := 1; failing <= 4; failing++ {
		calls := 0
		err := aviary.Save(writerFunc(func(p []byte) (int, error) {
			if calls++; calls == failing {
				return 0, full
			}
			return len(p), nil
		}), d)
		require.ErrorIs(t, err, full)
		require.Equal(t, failing, calls)
	}
	require.ErrorIs(t, aviary.Save(writerFunc(func([]byte) (int, error) { return 1, nil }), d), io.ErrShortWrite)
}

func TestAFailedSaveNeverLoads(t *testing.T) {
	var file bytes.Buffer
	err := aviary.Save(&file, listOf(append(make([]level, 100_000), 10)))
	require.ErrorIs(t, err, errLevel)
	require.ErrorContains(t, err, "aviary_test.level")
	require.ErrorIs(t, aviary.Load(&file, listOf[[]level]()), aviary.ErrTruncated)
}

func TestSaveNoticesAChangingDictionary(t *testing.T) {
	for _, change := range []func(*list[uint8, string]){
		func(l *list[uint8, string]) { l.Insert(9, "") },
		func(l *list[uint8, string]) { l.keys = nil },
	} {
		d := listOf(slices.Repeat([]string{strings.Repeat("x", 1000)}, 2000)...) // more than Save takes at once
		err := aviary.Save(writerFunc(func(p []byte) (int, error) { change(d); return len(p), nil }), d)
		require.ErrorContains(t, err, "changed while its 2000 entries were being saved")
	}
}

func nested(depth int) (top tree) {
	for range depth {
		top = tree{Kids: []tree{top}}
	}
	return top
}

func TestSaveRefusesWhatIsPastItsLimits(t *testing.T) {
	checkRoundTrip(t, nested(1000))
	require.ErrorContains(t, aviary.Save(io.Discard, listOf(nested(1001))), "nests over 1000 deep")

	cycle := make([]tree, 2)
	cycle[0].Kids, cycle[1].Kids = cycle, cycle
	require.ErrorContains(t, aviary.Save(io.Discard, listOf(cycle)), "contains itself")

	require.ErrorContains(t, aviary.Save(io.Discard, listOf(make([]struct{}, 1<<30))), "entry of over 1073741824 bytes")
}

func TestBuffersAreWiped(t *testing.T) {
	var buffers [][]byte
	var file bytes.Buffer
	require.NoError(t, aviary.Save(writerFunc(func(p []byte) (int, error) {
		buffers = append(buffers, p)
		return file.Write(p)
	}), listOf("secret", strings.Repeat("secret", 50_000))))

	for _, input := range [][]byte{file.Bytes(), file.Bytes()[:file.Len()-1]} {
		r := bytes.NewReader(input)
		err := aviary.Load(readerFunc(func(p []byte) (int, error) {
			buffers = append(buffers, p)
			return r.Read(p)
		}), listOf[string]())
		require.Equal(t, len(input) == file.Len(), err == nil)
	}
	for _, b := range buffers {
		require.Equal(t, len(b), bytes.Count(b, []byte{0}))
	}
}
