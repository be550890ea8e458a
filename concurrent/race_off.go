//go:build !race

package concurrent

import (
	"sync/atomic"
	"unsafe"
)

const detectingRaces = false

// setOnce stores a pointer, unless there is one already.
func setOnce(p *unsafe.Pointer, value unsafe.Pointer) { atomic.CompareAndSwapPointer(p, nil, value) }
