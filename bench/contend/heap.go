package contend

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// A Heap keeps the collector and page faults out of timings. The contenders share a
// heap, so one's garbage would otherwise be charged to another. That flatters those
// that allocate.
type Heap struct {
	percent   int
	allocated uint64 // at the last collection
}

// garbageBytes is how much may be allocated between collections.
const garbageBytes = 192 << 20

// HoldHeap turns the collector off, and faults in room for garbage.
func HoldHeap() *Heap {
	h := &Heap{percent: debug.SetGCPercent(-1)}
	room := make([]byte, 2*garbageBytes)
	for i := 0; i < len(room); i += 4096 {
		room[i] = 1
	}
	h.collect()
	return h
}

// Tidy collects if much garbage has gathered. Call it between timings.
func (h *Heap) Tidy() {
	if allocated()-h.allocated > garbageBytes {
		h.collect()
	}
}

// Release turns the collector on again.
func (h *Heap) Release() { debug.SetGCPercent(h.percent) }

func (h *Heap) collect() {
	runtime.GC()
	h.allocated = allocated()
}

func allocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
