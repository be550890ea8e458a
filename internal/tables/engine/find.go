package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// Find returns the slot, among all that may hold the key with a hash, for which is reports
// true, or nil. If the caller has already tried the first slot whose tag matches, there is
// usually no other, and Find is quick to see that.
func (t *Table) Find(hash uint64, tried bool, is func(slot unsafe.Pointer) bool) unsafe.Pointer {
	x, slots := t.blockOf(hash)
	b, tag := x.First(hash), TagOf(hash)
	if tried && x.Word(b).MatchPattern(tag).Count()+x.Word(x.Other(b, tag)).MatchPattern(tag).Count() == 1 && !t.overflowed {
		return nil
	}
	for range 2 {
		for match := x.Word(b).MatchPattern(tag); match != 0; match = match.Rest() {
			if slot := t.typ.at(slots, b*bucketSlots+match.First()); is(slot) {
				return slot
			}
		}
		b = x.Other(b, tag)
	}
	if t.overflowed {
		return t.parts.overflow.find(t.typ, hash, is)
	}
	return nil
}

// Remove removes the entry in a slot, whose key has a hash. The caller must zero the slot.
func (t *Table) Remove(hash uint64, slot unsafe.Pointer) {
	t.BeginWrite()
	x, slots := t.blockOf(hash)
	if i, ok := t.typ.number(slots, t.blockSlots(), slot); ok {
		word := x.Word(i / bucketSlots)
		*word = word.With(i, tags.Empty) // a store of one byte would stall the next load of the word
	} else if t.typ.size == 0 { // the type has just one key, which nothing can have displaced
		b := x.First(hash)
		*x.tag(b*bucketSlots + x.Word(b).MatchPattern(TagOf(hash)).First()) = tags.Empty
	} else {
		t.unspill(slot)
	}
	t.len--
	t.changes++
	t.EndWrite()
}
