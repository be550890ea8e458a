//go:build schedules

package concurrent

import (
	"runtime"
	"sync"
)

const stepping = true

// pause, if it is set, hands control to a test's scheduler, and says whether the
// caller is waiting for another goroutine.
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

func backOff(tries int) {
	switch {
	case tries < 2:
	case pause != nil:
		pause(true)
	default:
		runtime.Gosched()
	}
}
