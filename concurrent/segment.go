package concurrent

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A key has the same tag in both its buckets, so the high bits of the tag pick its
// stripe, and one lock and one version cover every place where it can be.
//
// Matching can mistake the tag t^1 for t, so those two must share a stripe. With
// four tags in each, so do the hashes whose tags are raised from 0 or 1 to 2.
const (
	stripeTags = 4
	stripes    = 256 / stripeTags

	// The smallest segments share a lock and a version among several stripes, or those
	// would be most of their size.
	smallSlots, smallStripes = 16, 8
)

func stripeOf(hash uint64) uint { return uint(hash>>engine.TagShift) / stripeTags }

// A stripe's version changes whenever a reader might be misled by what it has seen
// of the stripe. It is a count, and these flags.
const (
	torn    = 1 << iota // an entry of several words is being overwritten
	spilled             // the stripe has entries in the overflow area
	tick                // the unit of the count
)

// A segment is a cuckoo table for the keys whose hashes have its prefix.
//
// A slot with a key's tag belongs to whoever holds that key's stripe, and a
// reserved one to whoever reserved it. Only its owner writes to it, but a reader
// may load from any slot at any time.
type segment struct {
	// Every write takes a lock, but few change a version, and none these fields. So the
	// three are kept on different cache lines.
	engine.Index
	slots    unsafe.Pointer
	versions *atomic.Uint64
	layout
	stripeMask uint8 // one less than the number of versions, and of latches

	depth  uint8
	prefix uint16

	// retired is set, under every stripe, once s has been replaced. Nothing in s
	// changes after that, so a reader that is already there may stay.
	retired bool

	latches  []latch
	counters counters
	overflow atomic.Pointer[overflow] // nil until it is needed
	era      *era
}

// newSegment returns an empty segment of at least n slots, which has yet to be given counters.
func newSegment(e *era, prefix uint16, depth uint8, n uint) *segment {
	x, locks := engine.NewIndex(n), stripes
	if n <= smallSlots {
		locks = smallStripes
	}
	return &segment{
		Index: x, slots: e.newSlots(x.Size()), layout: e.layout, era: e, prefix: prefix, depth: depth,
		versions: &make([]atomic.Uint64, locks)[0], latches: make([]latch, locks), stripeMask: uint8(locks - 1),
	}
}

// slot returns the address of slot i, which must be in range.
func (s *segment) slot(i uint) unsafe.Pointer {
	return unsafe.Add(s.slots, uintptr(i)*uintptr(s.slotBytes))
}

func (s *segment) version(stripe uint) *atomic.Uint64 {
	return (*atomic.Uint64)(unsafe.Add(unsafe.Pointer(s.versions), stripe&uint(s.stripeMask)*8))
}

func (s *segment) mutex(stripe uint) *sync.Mutex { return &s.latches[stripe&uint(s.stripeMask)].Mutex }

func (s *segment) lockAll() {
	for i := range s.latches {
		lock(&s.latches[i].Mutex)
	}
}

func (s *segment) unlockAll() {
	for i := range s.latches {
		s.latches[i].Unlock()
	}
}

// bump adds to the version of a stripe that the caller holds.
func (s *segment) bump(stripe uint, by uint64) {
	s.version(stripe).Add(by)
	step()
}

// reserve takes a vacant slot of bucket b, the one numbered like home if it can.
func (s *segment) reserve(b, home uint) (i uint, ok bool) {
	inline.Do1(func() {
		for w := s.Load(b); !ok && w.Vacant() != 0; w = s.Load(b) {
			// Vacant may include a reserved slot, but never as its first.
			j := home % tags.PerWord
			if w.At(j) != tags.Empty {
				j = w.Vacant().First()
			}
			step()
			i, ok = b*tags.PerWord+j, atomic.CompareAndSwapUint64((*uint64)(s.Word(b)), uint64(w), uint64(w.Fill(j, engine.Reserved)))
		}
	})
	return i, ok
}

// retag changes the tag of slot i, which the caller owns. Other stripes may be
// changing the rest of the word.
func (s *segment) retag(i uint, from, to tags.Tag) {
	if plainStores {
		*(*tags.Tag)(unsafe.Add(unsafe.Pointer(s.Word(0)), i)) = to
	} else {
		atomic.AddUint64((*uint64)(s.Word(i/tags.PerWord)), (uint64(to)-uint64(from))<<(i%tags.PerWord*8))
	}
	step()
}

// vacate empties slot i, which has a tag. It hides the slot, fails the readers that had
// already seen it, and only then wipes it.
func (s *segment) vacate(i uint, tag tags.Tag) {
	s.retag(i, tag, engine.Reserved)
	s.bump(uint(tag)/stripeTags, tick)
	s.store(s.slot(i), unsafe.Pointer(&vacantSlot))
	s.retag(i, engine.Reserved, tags.Empty)
}

// overwrite replaces the entry in slot i, whose stripe the caller holds.
//
// A reader needs no warning of a value that is one word, nor of the key: any mixture of the
// words of two equal keys is equal to both.
func (s *segment) overwrite(i, stripe uint, from unsafe.Pointer) {
	if s.wideValue {
		s.bump(stripe, torn)
	}
	s.store(s.slot(i), from)
	if s.wideValue {
		s.bump(stripe, tick-torn)
	}
}

// occupied returns about how many slots are in use.
func (s *segment) occupied() (n uint32) {
	for b := range s.Buckets() {
		n += uint32(s.Load(b).Occupied().Count())
	}
	return n
}
