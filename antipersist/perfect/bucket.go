package perfect

import (
	"math/bits"

	"github.com/aviary/aviary/internal/history/secret"
)

// A bucket is zero if it is empty.
type bucket struct {
	multiplier uint64 // its function (h_i in the paper); zero for a single key
	pos        uint32 // of its block in the arena
	size       uint32 // keys (s_i in the paper)
}

// smallBucket is the most keys whose block is put together on the stack. About one
// key in fifty is in a larger bucket when there is a key for each bucket.
const smallBucket = 4

// blockShift returns the logarithm of the slots in the block of a bucket that is
// not empty: the square of its size, rounded up to a power of two.
func (b *bucket) blockShift() int { return bits.Len64(uint64(b.size)*uint64(b.size) - 1) }

func (b *bucket) offset(fingerprint uint64) int {
	return int(b.multiplier * fingerprint >> uint(64-b.blockShift()))
}

// slotOf returns the slot that holds a fingerprint, or nil.
func (t *table[K, V]) slotOf(fingerprint uint64) *slot[K, V] {
	b := t.bucketOf(fingerprint)
	if b.size == 0 {
		return nil
	}
	if s := t.slots.At(int(b.pos) + b.offset(fingerprint)); s.fingerprint == fingerprint {
		return s
	}
	return nil
}

// moved is told by the arena that a block has moved. Any key in it names its bucket.
func (t *table[K, V]) moved(_, to int) {
	i := to
	for t.slots.At(i).fingerprint == 0 {
		i++
	}
	t.bucketOf(t.slots.At(i).fingerprint).pos = uint32(to)
}

// add puts x, whose fingerprint is new, in its bucket.
func (t *table[K, V]) add(x slot[K, V]) {
	var room [smallBucket]slot[K, V]
	b := t.bucketOf(x.fingerprint)
	t.countIn(b, x.fingerprint)
	t.fill(b, append(t.drain(b, 0, room[:0]), x))
}

// remove takes a fingerprint's entry out of its bucket.
func (t *table[K, V]) remove(fingerprint uint64) {
	var room [smallBucket]slot[K, V]
	b := t.bucketOf(fingerprint)
	t.countOut(b, fingerprint)
	t.fill(b, t.drain(b, fingerprint, room[:0]))
}

// drain empties b, and returns its entries but for one fingerprint. They are in
// room if that is large enough, and there is space for one more.
func (t *table[K, V]) drain(b *bucket, omit uint64, room []slot[K, V]) []slot[K, V] {
	if b.size == 0 {
		return room
	}
	if int(b.size) >= cap(room) {
		room = make([]slot[K, V], 0, b.size+1) // growing by append would leave copies behind
	}
	for i := range 1 << b.blockShift() {
		if s := t.slots.At(int(b.pos) + i); s.fingerprint != 0 && s.fingerprint != omit {
			room = append(room, *s)
		}
	}
	mustSucceed(t.slots.Free(int(b.pos)))
	*b = bucket{}
	return room
}

// fill gives b, which has no block, these entries and a function drawn uniformly
// from those that separate them. It wipes entries.
func (t *table[K, V]) fill(b *bucket, entries []slot[K, V]) {
	*b = bucket{size: uint32(len(entries))}
	block := entries
	switch {
	case len(entries) == 0:
		return
	case len(entries) > 1:
		var room [smallBucket * smallBucket]slot[K, V]
		if n := 1 << b.blockShift(); n <= len(room) {
			block = room[:n]
		} else {
			block = make([]slot[K, V], n)
		}
		for b.multiplier == 0 || !arrange(b, entries, block) {
			b.multiplier = secret.Uint64() | 1
		}
	}
	pos, err := t.slots.Alloc(block)
	mustSucceed(err)
	b.pos = uint32(pos)
	clear(block)
	clear(entries)
}

// arrange lays entries out in block by b's function, unless two collide.
func arrange[K comparable, V any](b *bucket, entries, block []slot[K, V]) bool {
	clear(block)
	for i := range entries {
		s := &block[b.offset(entries[i].fingerprint)]
		if s.fingerprint != 0 {
			return false
		}
		*s = entries[i]
	}
	return true
}

// mustSucceed is for the arena's errors, of which the only one that a sound Map
// can meet is that it has reached 2^32 slots.
func mustSucceed(err error) {
	if err != nil {
		panic("perfect: " + err.Error())
	}
}
