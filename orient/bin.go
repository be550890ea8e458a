package orient

import (
	"iter"

	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/paged"
)

// The slots of half a bin. One half holds the edges of the current phase, and the
// other what is left of the last.
const (
	primaries = 2 // followed by the secondary slot
	badSlot   = 3 // for an edge that closes a cycle, which no walk follows
	halfSlots = 4
)

// A word is the content of a slot: zero if it is vacant, or else an entry's Ref
// under refMask and a tag from its hash under tagMask. The tag has whatever bits
// the Ref can spare. Its top bit is set, except in a tombstone, which has no tag.
type word uint32

func (w word) isTombstone() bool { return int32(w) > 0 }

func hasTombstone(half *[2]word) bool { return half[0].isTombstone() || half[1].isTombstone() }

// tagOf takes the tag from all of the hash, since the entries of one bin agree in
// many of its bits.
func tagOf(hash uint64) word { return word(hash*hashing.Golden>>32) | 1<<31 }

// A quad is four slots of a bin: two of one half, then two of the other.
type quad [4]word

// half returns the two slots that a phase uses.
func (q *quad) half(phase int) *[2]word { return (*[2]word)(q[phase&1*2:]) }

// bins holds the vertices of the cuckoo graph. All but a handful of edges are
// primary, so only the primary slots have an array.
type bins struct {
	primary paged.Array[quad]
	rare    rareSlots
}

// get returns the content of a slot in the half that a phase uses.
func (b *bins) get(s slot, phase int) word {
	q := b.primary.At(int(s.vertex))
	if s.index >= primaries {
		if q = b.rare.find(s.vertex); q == nil {
			return 0
		}
	}
	return q.half(phase)[s.index%2]
}

// set fills a slot in the half that a phase uses.
func (b *bins) set(s slot, phase int, w word) {
	q := b.primary.At(int(s.vertex))
	if s.index >= primaries {
		q = b.rare.open(s.vertex)
	}
	q.half(phase)[s.index%2] = w
}

// nearest returns the least word of q after an exclusive or with tag. If any has
// that tag, the result is the Ref of one, with zero for a tag.
//
// Which slot holds a key cannot be predicted, so this must not branch. Inlined,
// it would: the compiler avoids conditional moves that lead to an address.
//
//go:noinline
func (q *quad) nearest(tag word) word {
	return min(min(q[0]^tag, q[1]^tag), min(q[2]^tag, q[3]^tag))
}

// has reports whether a slot of q has the bits of tag that are under mask.
func (q *quad) has(tag, mask word) bool { return min(q[0]^tag, q[1]^tag, q[2]^tag, q[3]^tag)&mask == 0 }

// ends returns the two bins of a hash.
func (t *table[K, V]) ends(hash uint64) (u, v uint32) {
	return uint32(t.layout.Index(uint32(hash >> 32))), uint32(t.layout.Index(uint32(hash)))
}

func (t *table[K, V]) word(r entries.Ref, hash uint64) word { return tagOf(hash)&t.tagMask | word(r) }
func (t *table[K, V]) ref(w word) entries.Ref               { return entries.Ref(w & t.refMask) }

// find returns the Ref for key, or zero, and the slot that holds it, or nil if
// the stash does.
func (t *table[K, V]) find(key K, hash uint64) (entries.Ref, *word) {
	u, v := t.ends(hash)
	if w := t.findIn(t.bins.primary.At(int(u)), t.bins.primary.At(int(v)), key, hash); w != nil {
		return t.ref(*w), w
	}
	if !t.mayBeRare(hash) {
		return 0, nil
	}
	if w := t.findIn(t.bins.rare.find(u), t.bins.rare.find(v), key, hash); w != nil {
		return t.ref(*w), w
	}
	for _, r := range t.stash {
		if t.entries.At(r).Holds(key, hash) {
			return r, nil
		}
	}
	return 0, nil
}

// findIn returns the slot of a or b that holds key, or nil. Either may be nil.
func (t *table[K, V]) findIn(a, b *quad, key K, hash uint64) *word {
	tag := tagOf(hash)
	for _, q := range [...]*quad{a, b} {
		if q == nil || !q.has(tag, t.tagMask) {
			continue
		}
		for i, w := range q {
			if (w^tag)&t.tagMask == 0 && t.entries.At(t.ref(w)).Holds(key, hash) {
				return &q[i]
			}
		}
	}
	return nil
}

// words yields each slot in use, with the number of its bin.
func (t *table[K, V]) words() iter.Seq2[uint32, *word] {
	return func(yield func(uint32, *word) bool) {
		for v := t.layout.Skip(0); v < t.layout.Size(); v = t.layout.Skip(v + 1) {
			for _, q := range [...]*quad{t.bins.primary.At(v), t.bins.rare.find(uint32(v))} {
				for i := 0; q != nil && i < len(q); i++ {
					if q[i] != 0 && !yield(uint32(v), &q[i]) {
						return
					}
				}
			}
		}
	}
}
