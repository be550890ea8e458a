package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
)

// Remove removes the entry in s, whose key has a hash.
func (t *Table[K, V]) Remove(hash uint64, s *Slot[K, V]) {
	inline.Do1(func() {
		v, size := t.viewOf(hash), unsafe.Sizeof(*s)
		if i := uint((uintptr(unsafe.Pointer(s)) - uintptr(unsafe.Pointer(v.slots))) / max(size, 1)); size > 0 && i < v.Size() {
			v.vacate(i)
		} else {
			t.searchAndRemove(v.segment, hash, s)
		}
		t.len--
		t.changes++
	})
}

func (v *view[K, V]) vacate(i uint) {
	*v.slot(i) = Slot[K, V]{}
	*v.tag(i) = tags.Empty
	v.segment.len--
}

// searchAndRemove is for an entry whose address does not give its number: one in
// the overflow area, or one of no size.
func (t *Table[K, V]) searchAndRemove(s *segment[K, V], hash uint64, e *Slot[K, V]) {
	_, i := s.find(hash, true, func(key *K) bool { return *key == e.Key })
	if i < s.Size() {
		s.vacate(i)
		return
	}
	area := s.overflow()
	last := len(area) - 1
	area[i-s.Size()] = area[last]
	area[last] = overflowed[K, V]{}
	*s.spilled = area[:last]
	t.overflowed--
	if t.Loops.Running() {
		t.Loops.Moved(s.position(s.Size()+uint(last)), s.position(i))
	}
}
