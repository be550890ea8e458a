//go:build !schedules

package concurrent

import (
	"runtime"
	"sync"
)

const stepping = false

// step marks a point at which another goroutine's work could matter. It compiles to
// nothing, except under the build tag "schedules".
func step() {}

func lock(mu *sync.Mutex) { mu.Lock() }

// backOff precedes each try at a read. A writer that holds up a reader needs only a
// few stores to finish, so after many tries it has most likely been descheduled.
func backOff(tries int) {
	if tries > 32 {
		runtime.Gosched()
	}
}
