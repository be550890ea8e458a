package arena

import (
	"bytes"
	"maps"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

// An owner keeps track of records, each of which repeats its id, which is not zero.
type owner struct {
	*Variable[int]
	t      *testing.T
	pos    map[int]int
	size   map[int]int
	copied int // elements that have moved
}

func newOwner(t *testing.T) *owner {
	o := &owner{t: t, pos: map[int]int{}, size: map[int]int{}}
	o.Variable = NewVariable[int](func(from, to int) {
		id := *o.At(to)
		if o.pos[id] != from {
			t.Fatalf("record %d moved from %d, but was at %d", id, from, o.pos[id])
		}
		o.pos[id] = to
		o.copied += 1 << classOf(o.size[id])
	})
	return o
}

func (o *owner) alloc(id, size int) {
	pos, err := o.Alloc(slices.Repeat([]int{id}, size))
	if err != nil {
		o.t.Fatal(err)
	}
	o.pos[id], o.size[id] = pos, size
}

func (o *owner) free(id int) {
	if err := o.Free(o.pos[id]); err != nil {
		o.t.Fatal(err)
	}
	delete(o.pos, id)
	delete(o.size, id)
}

func (o *owner) verify() {
	require.NoError(o.t, o.Variable.t.check())
	padded, total := maps.Collect(o.All()), 0
	require.Len(o.t, padded, len(o.pos))
	for id, pos := range o.pos {
		got, want := make([]int, padded[pos]), make([]int, padded[pos])
		copy(want, slices.Repeat([]int{id}, o.size[id]))
		require.NoError(o.t, o.Read(pos, got))
		require.True(o.t, slices.Equal(want, got) && len(got) >= o.size[id], "record %d", id)
		total += o.size[id]
	}
	require.LessOrEqual(o.t, o.Stats().Elements, 2*total)
	require.LessOrEqual(o.t, o.Stats().Bytes, 2*total*bits.UintSize/8+12<<10)
}

func TestRecordsSurviveTheirMoves(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	r, o := rand.New(rand.NewPCG(1, 1)), newOwner(t)
	empty := hitest.Dump(o.Variable)
	for step := range dicttest.Size(10_000) {
		id, before := 1+r.IntN(1000), o.copied
		size, present := o.size[id]
		if present {
			o.free(id)
		} else {
			size = 1 + r.IntN(1<<r.IntN(13)) // some span pages
			o.alloc(id, size)
		}
		class := classOf(size)
		require.LessOrEqual(t, o.copied-before, (class+1)<<class, "theorem 10")
		if step%499 == 0 {
			o.verify()
		}
	}
	for id := range o.pos {
		o.free(id)
	}
	require.True(t, bytes.Equal(empty, hitest.Dump(o.Variable)))
}

func TestWorkIsFlat(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hitest.SeedSecrets(t, 1)
	work := func(n int) float64 {
		r, moves := rand.New(rand.NewPCG(1, 1)), 0
		a := NewVariable[byte](func(int, int) { moves++ })
		for range n {
			_, err := a.Alloc(make([]byte, 8)[:1+r.IntN(8)])
			require.NoError(t, err)
		}
		for a.Stats().Records > 0 {
			pos := r.IntN(a.t.layout.len)
			for a.Free(pos) != nil {
				pos &= pos - 1 // towards the start of its record
			}
		}
		return float64(moves) / float64(2*n)
	}
	small, large := work(10_000), work(dicttest.Size(1_000_000))
	t.Logf("moves per operation: %.2f and %.2f", small, large)
	require.InEpsilon(t, small, large, 0.1)
}

func TestBadPositionsAndSizesChangeNothing(t *testing.T) {
	a := NewVariable[struct{}](nil)
	record := make([]struct{}, maxRecord+1)
	_, err := a.Alloc(record[:3])
	require.NoError(t, err)
	before := hitest.Dump(a)

	_, err = a.Alloc(nil)
	require.EqualError(t, err, "arena: the record has 0 elements; it must have from 1 to 1073741824")
	_, err = a.Alloc(record)
	require.ErrorContains(t, err, "the record has 1073741825 elements")
	require.EqualError(t, a.Free(4), "arena: position 4 is outside the 4 in use")
	require.ErrorContains(t, a.Free(-1), "position -1 is outside")
	require.EqualError(t, a.Free(1), "arena: position 1 is inside the record that starts at 0")
	require.ErrorContains(t, a.Read(2, nil), "inside the record")
	require.ErrorContains(t, a.Write(9, nil), "outside")
	require.EqualError(t, a.Read(0, record[:5]), "arena: cannot read 5 elements from the record at 0, which has 4")
	for _, size := range []int{0, 2, 5} {
		require.ErrorContains(t, a.Write(0, record[:size]), "which takes from 3 to 4")
	}
	require.Nil(t, a.At(4))
	require.Equal(t, before, hitest.Dump(a))

	a.t.layout.len = maxLen - 1 // as if full
	_, err = a.Alloc(record[:2])
	require.ErrorContains(t, err, "2 more elements would exceed the limit")
}

func TestFixedKeepsRecordsAndRefusesBadPositions(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	at := map[int]string{}
	a := NewFixed[string](func(from, to int) { at[to] = at[from]; delete(at, from) })
	for _, letter := range "abcdefghij" {
		pos, err := a.Alloc(string(letter))
		require.NoError(t, err)
		at[pos] = string(letter)
	}
	delete(at, 3)
	require.NoError(t, a.Free(3))
	at[5] = "z"
	require.NoError(t, a.Set(5, "z"))
	require.Equal(t, at, maps.Collect(a.All()))
	require.Equal(t, 9, a.Stats().Records)

	for _, pos := range []int{-1, 9} {
		_, err := a.Get(pos)
		require.ErrorContains(t, err, "is outside the 9 in use")
		require.Equal(t, err, a.Set(pos, ""))
		require.Equal(t, err, a.Free(pos))
	}
	a.Clear()
	require.Zero(t, a.Len())
}

func TestOwnerCannotReenter(t *testing.T) {
	var a *Variable[int]
	calls := 0
	a = NewVariable[int](func(_, to int) {
		calls++
		_, err := a.Alloc([]int{1})
		require.Equal(t, errMoving, err)
		require.Equal(t, errMoving, a.Free(to))
		require.PanicsWithValue(t, errMoving, a.Clear)
	})
	for size := 1; size <= 2; size++ {
		_, err := a.Alloc(make([]int, size))
		require.NoError(t, err)
	}
	require.Equal(t, 1, calls)
}

func TestPanicInOwnerLosesNothing(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	o := newOwner(t)
	for id := 1; id < 30; id++ {
		o.alloc(id, 1+id%4)
	}
	o.layout().moved = func(int, int) { panic("owner") }
	recoverPositions := func() {
		clear(o.pos)
		for pos := range o.All() {
			o.pos[*o.At(pos)] = pos
		}
		o.verify()
	}
	o.size[99] = 7
	require.PanicsWithValue(t, "owner", func() { o.alloc(99, 7) })
	recoverPositions()
	require.Len(t, o.pos, 30)
	require.PanicsWithValue(t, "owner", func() { o.free(99) })
	recoverPositions()
	require.Len(t, o.pos, 29)
}
