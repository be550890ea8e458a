package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
)

// Add returns a slot for a new key. The caller must set the whole of it at once,
// since it may hold anything. If keys panics, nothing is lost.
//
// Unless the key is known to be absent, Add returns nil when the tags alone do not
// show that it is.
func (t *Table[K, V]) Add(keys Keys[K, V], hash uint64, absent bool) (s *Slot[K, V]) {
	inline.Do2(func() {
		if !absent && t.overflowed != 0 {
			return
		}
		t.bareView(hash).occupy(hash, absent, func(slots unsafe.Pointer, i uint) {
			t.len++
			s = (*Slot[K, V])(unsafe.Add(slots, uintptr(i)*unsafe.Sizeof(*s)))
		}, func() { s = t.addToFull(keys, hash) })
	})
	return s
}

// occupy gives a key a vacant slot in one of its buckets and calls placed, or else
// calls full. If the key may be present, and either bucket has its tag, it does
// neither.
func (v *bareView) occupy(hash uint64, absent bool, placed func(slots unsafe.Pointer, i uint), full func()) {
	inline.Do1(func() {
		tag, home := TagOf(hash), v.Home(hash)
		b := home / bucketSlots
		other := v.Other(b, tag)
		w, w2 := *v.Word(b), *v.Word(other)
		if !absent && w.MatchPattern(tag)|w2.MatchPattern(tag) != 0 {
			return
		}
		// This compiles to conditional moves. As a branch it would be a coin toss.
		if w.Vacant() == 0 {
			b, w = other, w2
		}
		vacant := w.Vacant()
		if vacant == 0 {
			full()
			return
		}
		j := vacant.Nearest(home)
		*v.Word(b) = w.Fill(j, tags.Tag(tag)) // a store of one byte would stall the next load of the word
		i := b*bucketSlots + j
		v.segment.fill(i, hash)
		placed(v.slots, i)
	})
}

// addToFull is Add for a key whose buckets are both full.
func (t *Table[K, V]) addToFull(keys Keys[K, V], hash uint64) *Slot[K, V] {
	s := t.viewOf(hash).segment
	var p Path
	if t.len < t.reserved || !s.Snug(s.len) || !s.Crowded(s.len) && !keys.Roomy() {
		if moves := s.evict(hash, &p); moves > 0 {
			for n := 0; t.Loops.Running() && n < moves; n++ {
				t.Loops.Moved(s.position(p[n+1]), s.position(p[n]))
			}
			t.len++
			return s.slot(p[moves])
		}
	}
	if s.Sparse(s.len) {
		t.overflowed++
		t.len++
		return s.at(s.spill(hash))
	}
	t.grow(keys, s)
	return t.Add(keys, hash, true)
}

// evict makes room for a key whose buckets are both full, by moving entries along
// the shortest path, and gives the key the path's last slot. It returns the number
// of moves, or 0 if there is no path.
func (s *segment[K, V]) evict(hash uint64, p *Path) (moves int) {
	if moves = s.Search(hash, p); moves == 0 {
		return 0
	}
	for n := range moves {
		to, from := p[n], p[n+1]
		*s.tag(to) = *s.tag(from)
		*s.slot(to) = *s.slot(from)
		if s.keepsHashes() {
			*s.hash(to) = *s.hash(from)
		}
	}
	*s.tag(p[moves]) = tags.Tag(TagOf(hash))
	s.fill(p[moves], hash)
	return moves
}
