package engine

import (
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
)

const (
	// searchBuckets bounds the full buckets whose entries one search considers,
	// which is enough to fill a segment past 98.5% before the first failure.
	searchBuckets = 256

	// maxMoves is the depth that a search of that many buckets reaches.
	maxMoves = 4
)

// A Path lists slots: a vacant one, then the slot whose entry can move there,
// and so on to a slot in one of a new key's buckets. Moving in that order leaves
// no entry in hand.
type Path [maxMoves + 1]uint

// Search finds the shortest path from the buckets of a hash, which are both
// full, and returns its number of moves, or 0 if there is none.
//
// The search is breadth first over a tree of buckets in which node n has the
// children 2+8n to 9+8n, one for each slot. So it needs no queue: a node's bucket
// follows from its parent's. It keeps no set of visited buckets either, since a
// shortest path never visits one twice.
//
//go:noinline
func (x Index) Search(hash uint64, p *Path) (moves int) {
	return x.search(hash, p, func(b uint) tags.Word { return *x.Word(b) }, func(b, i uint) uint { return x.Alternative(b, *x.tag(i)) })
}

// SearchShared is Search in an Index that other goroutines may be changing, so the
// path may be stale.
//
//go:noinline
func (x Index) SearchShared(hash uint64, p *Path) (moves int) {
	return x.search(hash, p, func(b uint) tags.Word { return x.Load(b) }, func(b, i uint) uint {
		if tag := x.Load(b).At(i); tag > Reserved {
			return x.Alternative(b, tag)
		}
		return b // there is no entry to move, so this is a dead end
	})
}

// search is inlined into both, with their ways to read the tags of bucket b and
// to find the other bucket of the entry in its slot i.
func (x Index) search(hash uint64, p *Path, word func(b uint) tags.Word, alternative func(b, i uint) uint) (moves int) {
	inline.Do1(func() {
		const roots = 2
		first := x.First(hash)
		var parents [searchBuckets / bucketSlots]uint32
		parents[0], parents[1] = uint32(first), uint32(x.Other(first, TagOf(hash)))

		// leadsTo returns the slot whose entry would move to the bucket of node n.
		leadsTo := func(n uint) uint {
			return uint(parents[(n-roots)/bucketSlots%uint(len(parents))])*bucketSlots + (n-roots)%bucketSlots
		}
		for n := range uint(searchBuckets) {
			b := uint(parents[n%roots])
			if n >= roots {
				i := leadsTo(n)
				if b = alternative(i/bucketSlots, i); n < uint(len(parents)) {
					parents[n] = uint32(b)
				}
			}
			for i := b * bucketSlots; i < (b+1)*bucketSlots; i++ {
				other := alternative(b, i)
				if vacant := word(other).Vacant(); vacant != 0 {
					p[0], p[1] = other*bucketSlots+vacant.First(), i
					for moves = 1; n >= roots; moves, n = moves+1, (n-roots)/bucketSlots {
						p[moves+1] = leadsTo(n)
					}
					return
				}
			}
		}
	})
	return moves
}

// searchAll is a search of every bucket that can be reached, for a table that has promised not to
// grow. Evictions in the order of a loop can leave the vacancies too far off for Search. It makes
// the moves, and returns the slot that they have freed.
//
//go:noinline
func (x Index) searchAll(hash uint64, move func(to, from uint)) (freed uint, ok bool) {
	const (
		maxBuckets = 2 * leastShare * 9 / 8 / bucketSlots // more than any block has
		root       = 1<<16 - 1
	)
	var via [maxBuckets]uint16 // one more than the slot whose entry can move to each bucket
	first := x.First(hash)
	queue := append(make([]uint16, 0, maxBuckets), uint16(first), uint16(x.Other(first, TagOf(hash))))
	via[queue[0]], via[queue[1]] = root, root
	for n := 0; n < len(queue); n++ {
		b := uint(queue[n])
		if vacant := x.Word(b).Vacant(); vacant != 0 {
			for freed = b*bucketSlots + vacant.First(); via[freed/bucketSlots] != root; {
				from := uint(via[freed/bucketSlots] - 1)
				move(freed, from)
				freed = from
			}
			return freed, true
		}
		for i := b * bucketSlots; i < (b+1)*bucketSlots; i++ {
			if other := x.Alternative(b, *x.tag(i)); via[other] == 0 {
				via[other], queue = uint16(i+1), append(queue, uint16(other))
			}
		}
	}
	return 0, false
}
