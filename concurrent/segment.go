package concurrent

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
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
)

func stripeOf(hash uint64) uint { return uint(hash>>engine.TagShift) / stripeTags }

// A stripe's version changes whenever a reader might be misled by what it has seen
// of the stripe. It is a count, and these flags.
const (
	torn    = 1 << iota // an entry of several words is being overwritten
	doubled             // an entry that is being moved may be in both its buckets
	spilled             // the stripe has entries in the overflow area
	tick                // the unit of the count
)

// A segment is a cuckoo table for the keys whose hashes have its prefix.
//
// A slot with a key's tag belongs to whoever holds that key's stripe, and a
// reserved one to whoever reserved it. Only its owner writes to it, but a reader
// may load from any slot at any time.
type segment[K comparable, V any] struct {
	engine.Index
	slots    unsafe.Pointer
	overflow atomic.Pointer[overflow[K, V]] // nil until it is needed
	layout
	prefix uint16
	depth  uint8

	// retired is set, under every stripe, once s has been replaced. Nothing in s
	// changes after that, so a reader that is already there may stay.
	retired bool

	// Each of the three parts has cache lines of its own. Every write takes a lock,
	// but few change a version, and none the fields above.
	_        [cpu.LineBytes + 8]byte
	versions [stripes]atomic.Uint64
	locks    [stripes]sync.Mutex
}

// newSegment returns an empty segment of at least n slots.
func newSegment[K comparable, V any](l layout, prefix uint16, depth uint8, n uint) *segment[K, V] {
	x := engine.NewIndex(n)
	return &segment[K, V]{Index: x, slots: newSlots[K, V](x.Size()), layout: l, prefix: prefix, depth: depth}
}

func (s *segment[K, V]) lockAll() {
	for i := range s.locks {
		lock(&s.locks[i])
	}
}

func (s *segment[K, V]) unlockAll() {
	for i := range s.locks {
		s.locks[i].Unlock()
	}
}

// bump adds to the version of a stripe that the caller holds.
func (s *segment[K, V]) bump(stripe uint, by uint64) {
	s.versions[stripe].Add(by)
	step()
}

// reserve takes a vacant slot of bucket b, the one numbered like home if it can.
func (s *segment[K, V]) reserve(b, home uint) (i uint, ok bool) {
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
func (s *segment[K, V]) retag(i uint, from, to tags.Tag) {
	atomic.AddUint64((*uint64)(s.Word(i/tags.PerWord)), (uint64(to)-uint64(from))<<(i%tags.PerWord*8))
	step()
}

// vacate empties slot i, which has a tag, and adds change to the version. It hides
// the slot, fails the readers that had already seen it, and only then wipes it.
func (s *segment[K, V]) vacate(i uint, tag tags.Tag, change uint64) {
	inline.Do3(func() {
		s.retag(i, tag, engine.Reserved)
		s.bump(uint(tag)/stripeTags, change)
		s.wipe(i)
		s.retag(i, engine.Reserved, tags.Empty)
	})
}

// overwrite replaces the entry in slot i, whose stripe the caller holds.
func (s *segment[K, V]) overwrite(i, stripe uint, key K, value V) {
	inline.Do3(func() {
		if boxed[K, V]() {
			s.put(i, key, value)
			return
		}
		e, size := entry[K, V]{value: value, key: key}, unsafe.Sizeof(value)
		if s.keysVary {
			size = unsafe.Sizeof(e)
		}
		// A reader sees one word change at an instant, and needs no warning.
		if size > wordBytes {
			s.bump(stripe, torn)
		}
		s.pointers.store(s.slot(i), unsafe.Pointer(&e), size)
		if size > wordBytes {
			s.bump(stripe, tick-torn)
		}
	})
}

// occupied returns about how many slots are in use.
func (s *segment[K, V]) occupied() (n uint32) {
	for b := range s.Buckets() {
		n += uint32(s.Load(b).Occupied().Count())
	}
	return n
}
