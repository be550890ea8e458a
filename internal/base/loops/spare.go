package loops

import (
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
)

// A table points to its loops, so they cannot be on the stack. They come from
// spares, which unlike a sync.Pool is never empty at first or after a collection,
// and unlike a field of the table costs a small table nothing. Only when all are
// in use does a loop allocate.
var spares [64]spare

type spare struct {
	taken atomic.Bool
	loop  Loop
	_     [64]byte // keeps two processors' cursors off one cache line
}

func acquire(s *Set) *Loop {
	// Tables start at different spares, so as not to contend for the first.
	first := uint32(uintptr(unsafe.Pointer(s))) * (hashing.Golden >> 32) >> 26
	for i := range uint32(len(spares)) {
		if sp := &spares[(first+i)%uint32(len(spares))]; !sp.taken.Load() && sp.taken.CompareAndSwap(false, true) {
			sp.loop.spare = sp
			return &sp.loop
		}
	}
	return new(Loop)
}

func release(l *Loop) {
	sp := l.spare
	*l = Loop{}
	if sp != nil {
		sp.taken.Store(false)
	}
}
