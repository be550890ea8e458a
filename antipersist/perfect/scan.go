package perfect

import (
	"iter"

	"github.com/aviary/aviary/internal/base/loops"
)

// Blocks move about the arena at every change, so a loop does not follow it. It
// scatters over the buckets and takes each in order of fingerprint, which only a
// rebuild upsets. So an entry's position is its fingerprint, and no move needs a
// report. Keys that share a fingerprint come together.

// All yields every entry, by the rules of [aviary.Dictionary], in a random order
// that changes only with the contents. A rebuild inside a loop copies the fingerprints of
// the keys yet to be visited.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	t := m.table()
	if t == nil || t.placed == 0 {
		return
	}
	l := t.loops.Begin((*topLevelOrder)(&t.topLevel))
	defer t.loops.End(l)
	// A count of deletions would be history. The sum moves as surely.
	l.Start = loops.Start(t.sum ^ t.candidates[first][0])
	order := loops.NewScatter(uint64(len(t.buckets)), l.Start)
	for step := uint64(0); step < order.Steps() && l.Scanning(); step++ {
		i := order.Unit(step)
		for from := uint64(0); l.Scanning() && i < uint64(len(t.buckets)); from = l.Within {
			s, rank := t.least(&t.buckets[i], from, l.Start)
			if s == nil {
				break
			}
			if l.Next, l.Within = step, rank+1; !t.visit(s, yield) {
				return
			}
		}
	}
	l.Rest(func(fingerprint uint64) bool {
		s := t.slotOf(fingerprint)
		return s == nil || t.visit(s, yield)
	})
}

// visit yields the entry in a slot, and those that have overflowed from it. Only their keys tell
// those apart, so it copies them.
func (t *table[K, V]) visit(s *slot[K, V], yield func(K, V) bool) bool {
	first, _ := t.searchOverflow(s.fingerprint, s.key)
	others := t.overflow.Items[first:]
	for i := range others {
		if others[i].fingerprint != s.fingerprint {
			others = others[:i]
			break
		}
	}
	if len(others) == 0 {
		return yield(s.key, s.value)
	}
	copies := append(append(make([]slot[K, V], 0, 1+len(others)), *s), others...)
	defer clear(copies)
	for i := range copies {
		copies[i].value = *new(V)
	}
	for i := range copies {
		if s := t.find(copies[i].fingerprint, copies[i].key); s != nil && !yield(s.key, s.value) {
			return false
		}
	}
	return true
}

// rankOf returns the place of a fingerprint in a loop's order of its bucket.
func rankOf(fingerprint, start uint64) uint64 { return fingerprint ^ start>>3 }

// least returns the slot of b with the least rank that is at least from, or nil.
func (t *table[K, V]) least(b *bucket, from, start uint64) (least *slot[K, V], rank uint64) {
	for i := 0; b.size != 0 && i < 1<<b.blockShift(); i++ {
		s := t.slots.At(int(b.pos) + i)
		if r := rankOf(s.fingerprint, start); s.fingerprint != 0 && r >= from && (least == nil || r < rank) {
			least, rank = s, r
		}
	}
	return least, rank
}

// Passed implements [loops.Order].
func (t *topLevelOrder) Passed(c *loops.Cursor, p loops.Position) bool {
	n := len(t.buckets)
	return c.Beyond(loops.NewScatter(uint64(n), c.Start).Step(uint64(t.function.bucket(p.Index, n))), rankOf(p.Index, c.Start))
}

// topLevelOrder keeps Passed out of Map's methods.
type topLevelOrder topLevel

// detach must precede a rebuild.
func (t *table[K, V]) detach() {
	if t.loops.Running() {
		t.loops.Detach(func(yield func(loops.Position) bool) {
			eachPlaced(t.slots, func(s *slot[K, V]) { yield(loops.Position{Index: s.fingerprint}) })
		})
	}
}
