//go:build !race

package cuckoo

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// collide has two goroutines write with no lock until one panics, and returns the
// first panic.
func collide(write func(i int)) string {
	var first atomic.Pointer[string]
	var writers sync.WaitGroup
	for w := range 2 {
		writers.Go(func() {
			defer func() {
				if r := recover(); r != nil {
					first.CompareAndSwap(nil, new(fmt.Sprint(r)))
				}
			}()
			// On a busy machine the two may not overlap for many time slices.
			for i := 0; i < 50_000_000 && first.Load() == nil; i++ {
				write(2*(i%200_000) + w)
			}
		})
	}
	writers.Wait()
	if first.Load() == nil {
		return "no panic"
	}
	return *first.Load()
}

func TestUnsynchronizedWritersAreCaught(t *testing.T) {
	dicttest.SkipIfChecked(t)
	if runtime.GOMAXPROCS(0) < 2 {
		t.Skip("writers overlap too seldom on one processor")
	}
	for name, writer := range map[string]func() func(int){
		"Insert":    func() func(int) { m := New[int, int](0); return func(i int) { m.Insert(i, i) } },
		"Ref":       func() func(int) { m := New[int, int](0); return func(i int) { *m.Ref(i)++ } },
		"Set":       func() func(int) { s := NewSet[uint64](0); return func(i int) { s.Insert(uint64(i)) } },
		"StringMap": func() func(int) { m := NewStringMap[int](0); return func(i int) { m.Insert(strconv.Itoa(i), i) } },
		"Classic":   func() func(int) { m := NewClassic[uint64, uint64](0); return func(i int) { m.Insert(uint64(i), 0) } },
	} {
		const trials = 10
		var missed []string
		for range trials {
			if got := collide(writer()); !strings.Contains(got, "concurrent") {
				missed = append(missed, got)
			}
		}
		require.LessOrEqual(t, len(missed), 1, "%s: %q", name, missed)
	}
}
