package engine

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// A copier copies the entries of one segment to one or two new ones.
type copier[K comparable, V any] struct {
	parts    [2]view[K, V] // of equal size
	splitBit uint64        // the bit of a hash that picks parts[1], or 0

	// taken has a bit for each slot in use in bucket b of part p, in byte 2b+p.
	// Successive entries mostly share a bucket, and would queue up to read its tags.
	taken unsafe.Pointer

	left [runSlots]uint8 // the slots of the current run whose first buckets were full
}

// part returns the number of the part in which a hash belongs. That is a coin
// toss, so it must not be a branch.
func (c *copier[K, V]) part(hash uint64) uint64 { return -(hash & c.splitBit) >> 63 }

func (c *copier[K, V]) viewOf(hash uint64) *view[K, V] { return &c.parts[c.part(hash)] }

// copy gives every entry its first bucket if that has room, and only then places
// the few that are left. That keeps the most entries where a lookup tries first.
func (c *copier[K, V]) copy(keys Keys[K, V], old *segment[K, V]) {
	type straggler struct{ slot, hash uint32 }
	stragglers := make([]straggler, 0, old.Size()/32)

	// The room for a run's hashes and taken share an allocation.
	n, buckets := min(runSlots, old.Size()), c.parts[0].buckets
	scratch := make([]uint32, n+buckets/2)
	room := scratch[:n]
	c.taken = unsafe.Pointer(&scratch[n])
	for base := uint(0); base < old.Size(); base += runSlots {
		run, hashes := old.run(keys, base, room)
		for _, i := range c.left[:c.copyRun(run, hashes)] {
			stragglers = append(stragglers, straggler{uint32(base) + uint32(i), hashes[i]})
		}
	}
	for _, v := range c.parts {
		for _, w := range v.allWords() {
			v.segment.len += uint32(w.Occupied().Count())
		}
	}
	for _, e := range stragglers {
		*c.place(hashOf(*old.tag(uint(e.slot)), e.hash)) = *old.slot(uint(e.slot))
	}
	for i := range old.overflow() {
		*c.place(old.overflow()[i].hash) = old.overflow()[i].Slot
	}
}

// copyRun copies a run's entries to their first buckets, and returns how many it
// has left for later.
func (c *copier[K, V]) copyRun(run Run[K, V], hashes []uint32) (left uint) {
	allTaken, from, slots := c.taken, run.index, run.Slots[:len(hashes)]
	for i, hash := range hashes {
		tag := *from.tag(uint(i))
		if tag == tags.Empty {
			continue
		}
		to := &c.parts[0]
		home := to.Home(uint64(hash))
		taken := (*uint8)(unsafe.Add(allTaken, home/bucketSlots*2))
		if c.splitBit != 0 {
			p := c.part(uint64(hash))
			to, taken = &c.parts[p], (*uint8)(unsafe.Add(unsafe.Pointer(taken), p))
		}
		if *taken == 0xff {
			c.left[left%runSlots] = uint8(i)
			left++
			continue
		}
		j := uint(seats[*taken][home%bucketSlots])
		*taken |= 1 << (j % bucketSlots)
		j += home &^ (bucketSlots - 1)
		*to.tag(j) = tag
		*to.slot(j) = slots[i]
		if to.segment.keepsHashes() {
			*to.segment.hash(j) = hash
		}
	}
	return left
}

// seats gives the slot of a bucket for an entry, by the slots that are taken and
// the entry's home: the first vacant one from its home downwards, or else upwards.
// Entries come roughly in the order of their homes, so those to come will want the
// slots above, and nearly every home that is wanted goes to a key that wants it.
var seats = func() (table [256][bucketSlots]uint8) {
	for taken := range table {
		for home := range table[taken] {
			vacant := ^uint8(taken)
			if below := vacant & (2<<home - 1); below != 0 {
				table[taken][home] = uint8(bits.Len8(below) - 1)
			} else {
				table[taken][home] = uint8(bits.TrailingZeros8(vacant))
			}
		}
	}
	return table
}()

// place returns a slot for an entry, at worst in the overflow area.
func (c *copier[K, V]) place(hash uint64) (e *Slot[K, V]) {
	s := c.viewOf(hash).segment
	(*bareView)(unsafe.Pointer(&s.view)).occupy(hash, true, func(_ unsafe.Pointer, i uint) { e = s.slot(i) }, func() {
		var p Path
		if !s.Crowded(s.len) {
			if moves := s.evict(hash, &p); moves > 0 {
				e = s.slot(p[moves])
				return
			}
		}
		e = s.at(s.spill(hash))
	})
	return e
}
