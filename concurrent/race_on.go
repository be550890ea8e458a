//go:build race

package concurrent

import (
	"sync"
	"unsafe"
)

const detectingRaces = true

var setting sync.Mutex

// setOnce hides its store from the race detector. The encoding methods have value receivers,
// so they read a Map with a plain load. It is one word, and by the Go memory model they see
// nil or the core. Both are right: nil reads as empty, and the write that is making the core
// has yet to take effect.
//
//go:norace
//go:noinline
func setOnce(p *unsafe.Pointer, value unsafe.Pointer) {
	setting.Lock()
	if *p == nil {
		*p = value
	}
	setting.Unlock()
}
