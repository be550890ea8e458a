//go:build schedules

package concurrent

import (
	"fmt"
	"iter"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// A schedule says how two threads interleave. The first runs until it ends, has to
// wait, or reaches a step whose number is listed, and then the other does likewise.
// The steps of both are numbered together, from 1.
type schedule []int

// maxSteps is far more than any threads take that do not deadlock.
const maxSteps = 100_000

// run runs the threads as coroutines. It returns the last step at which a switch
// was possible.
func (s schedule) run(threads [2]func()) (last int, err error) {
	defer func() {
		if pause = nil; err == nil {
			if r := recover(); r != nil {
				err = fmt.Errorf("panic: %v", r)
			}
		}
	}()
	var (
		resume  [2]func() (struct{}, bool)
		suspend [2]func(struct{}) bool
	)
	for i, thread := range threads {
		resume[i], _ = iter.Pull(func(yield func(struct{}) bool) {
			suspend[i] = yield
			thread()
		})
	}
	running, live, steps := 0, len(threads), 0
	pause = func(waiting bool) {
		if steps++; steps > maxSteps {
			pause = nil
			panic("deadlock")
		}
		if live > 1 {
			if last = steps; waiting || slices.Contains(s, steps) {
				suspend[running](struct{}{})
			}
		}
	}
	for ; live > 0; running ^= 1 {
		if _, more := resume[running](); !more {
			live--
		}
	}
	return last, nil
}

// explore calls try with s, and with every schedule that adds at most n later switches
// to it. Try must return what run does. The result is the number of schedules.
func (s schedule) explore(n int, try func(schedule) (last int)) int {
	count, last, first := 1, try(s), 1
	if len(s) > 0 {
		first = s[len(s)-1] + 1
	}
	for at := first; n > 0 && at <= last; at++ {
		count += append(s, at).explore(n-1, try)
	}
	return count
}

func TestSchedulerReachesEveryInterleaving(t *testing.T) {
	seen := map[string]bool{}
	schedule{}.explore(5, func(s schedule) int {
		var order string
		thread := func(name string) func() {
			return func() {
				for range 3 {
					step()
					order += name
				}
			}
		}
		last, err := s.run([2]func(){thread("a"), thread("b")})
		require.NoError(t, err)
		seen[order] = true
		return last
	})
	require.Len(t, seen, 20, "the ways to choose 3 of 6")
}

func TestSchedulerReportsDeadlock(t *testing.T) {
	s := New[int, int](0).table().directory[0]
	_, err := schedule{2}.run([2]func(){
		func() { lock(s.mutex(0)); lock(s.mutex(1)) },
		func() { lock(s.mutex(1)); lock(s.mutex(0)) },
	})
	require.ErrorContains(t, err, "deadlock")
}
