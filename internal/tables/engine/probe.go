package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/tags"
)

// Every lookup calls Probe, and every insertion Seize. In a large table their time is in
// proportion to their instructions, since those decide how many calls can wait for memory at
// once. So on amd64 both are in assembly, which takes a third fewer, and can prefetch.

// Probe returns the first slot whose tag matches a hash, or nil. All but a few times in a
// hundred, that slot holds the key or the key is absent. To be sure, use Find.
func (t *Table) Probe(hash uint64) (slot unsafe.Pointer) { return probe(t, hash) }

func probePlainly(t *Table, hash uint64) unsafe.Pointer {
	x, slots := t.blockOf(hash)
	tag, home := TagOf(hash), x.Home(hash)

	// Most keys are at home. The processor can guess so, and fetch the slot while the tag is
	// still on its way from memory. In a table that fits the cache, the wrong guesses would cost
	// more than that saves.
	if t.reach == far && *x.tag(home) == tags.Tag(tag) {
		return t.typ.at(slots, home)
	}

	b := home / bucketSlots
	match := x.Word(b).MatchPattern(tag)
	if match == 0 {
		b = x.Other(b, tag)
		if match = x.Word(b).MatchPattern(tag); match == 0 {
			return nil
		}
	}

	// The processor gets here on a guess too. Fetching both halves of the bucket makes the two
	// cache misses of a hit overlap.
	bucket := t.typ.at(slots, b*bucketSlots)
	if t.reach != near && t.typ.size%4 == 0 && t.typ.size-1 < 32 {
		cpu.Touch(bucket)
		cpu.Touch(t.typ.at(bucket, bucketSlots/2))
	}
	return t.typ.at(bucket, match.First())
}

// Seize gives a slot to the key with a hash, if the tags alone show that the key is absent and
// that takes one move at most. Then spare is not nil, and unless it is the same slot, the caller
// must first copy slot to it. The caller must set the whole of slot at once, since it may hold
// anything.
//
// Otherwise Seize changes nothing, and slot is the first whose tag matches, or nil if there is
// none or Seize has not looked. It is only for a table that keeps no hashes.
func (t *Table) Seize(hash uint64) (slot, spare unsafe.Pointer) { return seize(t, hash) }

func seizePlainly(t *Table, hash uint64) (slot, spare unsafe.Pointer) {
	if t.writing || t.overflowed {
		return nil, nil
	}
	t.writing = true
	x, slots := t.blockOf(hash)
	tag, home := TagOf(hash), x.Home(hash)
	b := home / bucketSlots
	other := x.Other(b, tag)
	w, w2 := *x.Word(b), *x.Word(other)

	// The choices of bucket compile to conditional moves. As branches they would be coin tosses
	// that wait for memory.
	if match, match2 := w.MatchPattern(tag), w2.MatchPattern(tag); match|match2 != 0 {
		if match == 0 {
			b, match = other, match2
		}
		slot = t.typ.at(slots, b*bucketSlots+match.First())
	} else if vacant, vacant2 := w.Vacant(), w2.Vacant(); vacant|vacant2 != 0 {
		if vacant == 0 {
			b, vacant = other, vacant2
		}
		i := b*bucketSlots + vacant.Nearest(home)
		*x.tag(i) = tags.Tag(tag)
		slot, spare = t.typ.at(slots, i), t.typ.at(slots, i)
		t.len++
	} else if x.size > bucketSlots && !t.loops.Running() {
		for j := range uint(bucketSlots) {
			from := home ^ j // so that the key gets its home if it can
			other = x.Alternative(b, *x.tag(from))
			if vacant = x.Word(other).Vacant(); vacant != 0 {
				to := other*bucketSlots + vacant.First()
				*x.tag(to), *x.tag(from) = *x.tag(from), tags.Tag(tag)
				slot, spare = t.typ.at(slots, from), t.typ.at(slots, to)
				t.len++
				t.changes++
				break
			}
		}
	}
	t.writing = false
	return slot, spare
}
