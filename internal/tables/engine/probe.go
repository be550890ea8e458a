package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
)

// A Directory is the part of a Table that a probe needs. It has no type
// parameters, so that a client can write one probe for all types of value, and
// none pays for a generic function's dictionary.
type Directory struct {
	// There are mask+1 views, which is a power of two. A segment's view is at every
	// index that ends in its prefix.
	views      unsafe.Pointer
	mask       uintptr
	len        int   // entries in all segments
	overflowed int32 // those of them that are in overflow areas
	Guard
}

// A bareView is a view without its types.
type bareView struct {
	Index
	slots   unsafe.Pointer
	segment *struct {
		bareView
		header
	}
}

func (d *Directory) bareView(hash uint64) *bareView {
	return (*bareView)(unsafe.Add(d.views, uintptr(hash>>PrefixShift)&d.mask*unsafe.Sizeof(bareView{})))
}

// Overflowed reports whether any entry is outside the buckets.
func (d *Directory) Overflowed() bool { return d.overflowed != 0 }

// HomeSegments is the length of directory past which a probe tries the home slot
// first. With entries of 16 bytes that is a table of 9 MB.
const HomeSegments = 16

// Probe is the quick way to find a key, with no loop and no call. It gives the
// first slot whose tag matches a hash to try, which reports whether that holds the
// key. All but once or twice in a hundred that settles it. Otherwise Probe calls
// unsettled, and the client must use Find.
//
// The flag aligned says whether the slots are aligned to four bytes.
func (d *Directory) Probe(hash uint64, slotSize uintptr, aligned bool, try func(slot unsafe.Pointer) bool, unsettled func()) {
	inline.Do2(func() {
		v, tag := d.bareView(hash), tags.PatternOf(uint8(hash>>TagShift))

		// Most keys are at home. The processor can guess so, and fetch the slot while
		// the tag is still on its way from memory. In a table that fits the cache,
		// the wrong guesses would cost more than that saves.
		home := v.Home(hash)
		if d.mask >= HomeSegments && *v.tag(home) == tags.Tag(tag) {
			if !try(unsafe.Add(v.slots, uintptr(home)*slotSize)) {
				unsettled()
			}
			return
		}

		// Here a bucket goes by its first slot, which is also the offset of its tags.
		i := home &^ (bucketSlots - 1)
		match := (*tags.Word)(unsafe.Add(unsafe.Pointer(v.words), i)).MatchPattern(tag)
		if match == 0 {
			b := v.Other(i/bucketSlots, tag)
			if i, match = b*bucketSlots, v.Word(b).MatchPattern(tag); match == 0 {
				if d.overflowed != 0 {
					unsettled()
				}
				return
			}
		}

		// The processor gets here on a guess too. Reading both halves of the bucket
		// makes the two cache misses of a hit overlap.
		bucket := unsafe.Add(v.slots, uintptr(i)*slotSize)
		if d.mask != 0 && aligned && slotSize-1 < 32 {
			cpu.Touch(bucket)
			cpu.Touch(unsafe.Add(bucket, bucketSlots/2*slotSize))
		}
		if !try(unsafe.Add(bucket, uintptr(match.First())*slotSize)) {
			unsettled()
		}
	})
}

// Rivals reports whether Find might find a slot other than the one that Probe tried.
// After most false matches it does not, and this is much the quicker.
func (d *Directory) Rivals(hash uint64) bool {
	v, tag := d.bareView(hash), TagOf(hash)
	b := v.First(hash)
	return v.Word(b).MatchPattern(tag).Count()+v.Word(v.Other(b, tag)).MatchPattern(tag).Count() > 1 || d.overflowed != 0
}

// Find returns the slot, among those that may hold the key with a hash, for which
// is reports true, or nil.
func (t *Table[K, V]) Find(hash uint64, is func(*K) bool) *Slot[K, V] {
	s, _ := t.viewOf(hash).find(hash, t.Overflowed(), is)
	return s
}

// find also returns the number of the entry.
func (v *view[K, V]) find(hash uint64, overflowed bool, is func(*K) bool) (*Slot[K, V], uint) {
	b, tag := v.First(hash), TagOf(hash)
	for range 2 {
		for match := v.Word(b).MatchPattern(tag); match != 0; match = match.Rest() {
			if i := b*bucketSlots + match.First(); is(&v.slot(i).Key) {
				return v.slot(i), i
			}
		}
		b = v.Other(b, tag)
	}
	for j := 0; overflowed && j < len(v.segment.overflow()); j++ {
		if e := &v.segment.overflow()[j]; uint32(e.hash) == uint32(hash) && is(&e.Key) {
			return &e.Slot, v.Size() + uint(j)
		}
	}
	return nil, 0
}
