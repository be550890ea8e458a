//go:build schedules

package concurrent

import "sync"

// pause, if it is set, hands control to a test's scheduler, and says whether the
// caller is waiting for a lock.
var pause func(waiting bool)

func step() {
	if pause != nil {
		pause(false)
	}
}

func lock(mu *sync.Mutex) {
	if pause == nil {
		mu.Lock()
		return
	}
	for pause(false); !mu.TryLock(); {
		pause(true)
	}
}
