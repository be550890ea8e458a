package concurrent

import (
	"math/rand/v2"
	"runtime"
	"strconv"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A pointer that is stored without a write barrier can hide its object from a
// collection in progress. So this test passes objects from key to key, with nothing
// else to keep them alive, while the collector runs.
func TestCollectorSeesEveryPointer(t *testing.T) {
	if dicttest.RunUnderStrictCollector(t) {
		return
	}

	type wide struct {
		_ [20]int
		p *string
	}
	juggle(t, "pointer", func(s string) *string { return &s }, func(p *string) string { return *p })
	juggle(t, "string", func(s string) string { return s }, func(s string) string { return s })
	juggle(t, "slice", func(s string) []byte { return []byte(s) }, func(b []byte) string { return string(b) })
	juggle(t, "interface", func(s string) any { return s }, func(v any) string { return v.(string) })
	juggle(t, "boxed", func(s string) wide { return wide{p: &s} }, func(w wide) string { return *w.p })
}

func juggle[V any](t *testing.T, kind string, wrap func(string) V, unwrap func(V) string) {
	const prefix, keys = "long enough to have an allocation of its own ", 2000
	text := func(n int) string { return prefix + strconv.Itoa(n) }
	collections := int64(8)
	if testing.Short() {
		collections = 3
	}
	var m Map[string, V]
	for n := range keys {
		m.Insert(text(n), wrap(text(n)))
	}

	var done atomic.Int64
	var held [workers]V
	beside(func(int) { runtime.GC(); done.Add(1) }, func() {
		together(func(g int) {
			r, v := rand.New(rand.NewPCG(1, uint64(g))), wrap(text(keys+g))
			for i := 0; done.Load() < collections; i++ {
				key := text(r.IntN(keys/workers)*workers + g)
				if i%2 == 0 {
					v, _ = m.Insert(key, v)
				} else {
					old, _ := m.Delete(key)
					m.Insert(key, v)
					v = old
				}
				if i%64 == 0 {
					runtime.Gosched()
				}
			}
			held[g] = v
		})
	})

	seen := map[string]bool{}
	for _, v := range held {
		seen[unwrap(v)] = true
	}
	for _, v := range m.All() {
		seen[unwrap(v)] = true
	}
	for n := range keys + workers {
		require.True(t, seen[text(n)], "%s %d is lost", kind, n)
	}
	require.NoError(t, m.check())
}

func pointersOf[V any]() uint16 { return kindOf[struct{}, V]().pointers }

func TestLayoutMarksExactlyThePointers(t *testing.T) {
	type mixed struct {
		_ uint8
		_ [2]struct {
			_ uintptr
			_ *int
		}
		_ [0]*int
		_ string
	}
	for name, c := range map[string]struct{ got, want uint16 }{
		"uintptr":        {pointersOf[uintptr](), 0},
		"pointer":        {pointersOf[*int](), 0b1},
		"unsafe.Pointer": {pointersOf[unsafe.Pointer](), 0b1},
		"map":            {pointersOf[map[int]int](), 0b1},
		"channel":        {pointersOf[chan int](), 0b1},
		"function":       {pointersOf[func()](), 0b1},
		"strings":        {pointersOf[[2]string](), 0b0101},
		"slices":         {pointersOf[[2][]int](), 0b001001},
		"interface":      {pointersOf[error](), 0b11},
		"struct":         {pointersOf[mixed](), 0b0110100},
		"key":            {kindOf[string, uint8]().pointers, 0b010},
	} {
		require.Equal(t, c.want, c.got, name)
	}
}
