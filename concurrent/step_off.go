//go:build !schedules

package concurrent

import "sync"

// step marks a point at which another goroutine's work could matter. It compiles to
// nothing, except under the build tag "schedules".
func step() {}

func lock(mu *sync.Mutex) { mu.Lock() }
