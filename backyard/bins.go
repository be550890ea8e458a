package backyard

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

const (
	groupSlots = 2 * tags.PerWord
	maxBinSize = 64 // so that a word can hold a set of a bin's slots

	// A key takes its first bin if that has spareSlots vacant, and otherwise the
	// emptier of its two, so that most lookups stop at the first. Bins of more
	// than one group always compare: their counts would drift too far apart for
	// the last few slots to even out.
	spareSlots = 4
)

// A group holds one byte for each of sixteen slots of a bin.
type group [2]tags.Word

// groupSet is a set of a group's slots, cheaper to make than a slotSet: bit 8·i+6+j
// stands for byte i of word j.
type groupSet uint64

func (g *group) match(tag tags.Tag) groupSet { return g.matchPattern(tags.Repeat(tag)) }

func (g *group) matchPattern(tag tags.Pattern) groupSet {
	return groupSet(g[0].MatchPattern(tag)>>1 | g[1].MatchPattern(tag))
}

func (s groupSet) rest() groupSet { return s & (s - 1) }

func (s groupSet) count() int { return bits.OnesCount64(uint64(s)) }

func (s groupSet) first() int {
	bit := bits.TrailingZeros64(uint64(s))
	return bit&1*tags.PerWord + bit>>3
}

// bins is a Map's first level (T0 in the paper). Slot s of bin b is element
// b·size+s of entries.
type bins struct {
	index   paged.Doubling
	tags    paged.Array[group]
	entries paged.Store
	swap    func(a, b unsafe.Pointer)
	size    int  // slots in a bin (d in the paper)
	groups  int  // groups in a bin; tags beyond the last slot stay empty
	choices int  // bins that a key may use
	plain   bool // one group in one page, two choices and no codes: the default, and the fast path
	len     int
	perfect *perfect // nil without Config.PerfectBins
}

func makeBins(typ deamortized.Type, n, size, choices int, perfect bool) bins {
	groups := (size + groupSlots - 1) / groupSlots
	b := bins{
		index:   paged.Buckets(n),
		tags:    paged.Make[group](n * groups),
		entries: paged.MakeStore(typ.Entry, n*size),
		swap:    typ.Swap,
		size:    size,
		groups:  groups,
		choices: choices,
	}
	b.plain = size == groupSlots && choices == 2 && !perfect && b.entries.Array(0, groupSlots) != nil
	if perfect {
		b.perfect = newPerfect(n, groups)
	}
	return b
}

// A hashPair holds the hashes that pick a key's first and second bin.
type hashPair uint64

// binHashes derives them. They must be unrelated to the halves of hash itself,
// which pick the key's cells in the backyard, or the keys that overflow one bin
// would all compete for one cell.
func binHashes(hash uint64) hashPair { return hashPair(hash * hashing.Golden) }

func (p hashPair) first() uint32  { return uint32(p >> 32) }
func (p hashPair) rest() hashPair { return p << 32 }

// word returns the word of a plane that holds a slot's byte.
func word(plane *paged.Array[group], groups, bin, slot int) *tags.Word {
	return &plane.At(bin*groups + slot/groupSlots)[slot/tags.PerWord&1]
}

func (b *bins) tagWord(bin, slot int) *tags.Word { return word(&b.tags, b.groups, bin, slot) }

func (b *bins) entry(bin, slot int) unsafe.Pointer { return b.entries.At(bin*b.size + slot) }

// A slotSet has bit s set for each slot s in it.
type slotSet uint64

// gather turns the set of one word's slots into a set of a bin's. The
// multiplication collects the high bit of each byte in the top byte.
func gather(s tags.Slots, first int) slotSet {
	return slotSet(s*0x0002040810204081>>56) << (first & 63)
}

func (s slotSet) first() int    { return bits.TrailingZeros64(uint64(s)) }
func (s slotSet) rest() slotSet { return s & (s - 1) }
func (s slotSet) count() int    { return bits.OnesCount64(uint64(s)) }

func (b *bins) occupied(bin int) (s slotSet) {
	for g := range b.groups {
		w := b.tags.At(bin*b.groups + g)
		s |= (gather(w[0].Occupied(), 0) | gather(w[1].Occupied(), 8)) << (g * groupSlots & 63)
	}
	return s
}

// find returns the entry, among all that may have the key with a hash, for which is reports
// true, and its place, or nil.
func (b *bins) find(hash uint64, is func(entry unsafe.Pointer) bool) (e unsafe.Pointer, bin, slot int) {
	if b.perfect != nil {
		return b.findByCode(hash, is)
	}
	tag, hashes := tags.Of(hash), binHashes(hash)
	for range b.choices {
		bin := b.index.Index(hashes.first())
		for g := range b.groups {
			for s := b.tags.At(bin*b.groups + g).match(tag); s != 0; s = s.rest() {
				slot := g*groupSlots + s.first()
				if e := b.entry(bin, slot); is(e) {
					return e, bin, slot
				}
			}
		}
		hashes = hashes.rest()
	}
	return nil, 0, 0
}

// claim gives a slot to a key that is absent, unless its bins are full.
func (b *bins) claim(hash uint64) (bin, slot int, ok bool) {
	hashes := binHashes(hash)
	bin = b.index.Index(hashes.first())
	taken := b.occupied(bin)
	if b.choices == 2 && (b.groups > 1 || b.size-taken.count() < spareSlots) {
		other := b.index.Index(hashes.rest().first())
		if s := b.occupied(other); s.count() < taken.count() {
			bin, taken = other, s
		}
	}
	slot = (^taken).first()
	if slot >= b.size || b.perfect != nil && !b.encode(bin, slot, hash) {
		return 0, 0, false
	}
	*b.tagWord(bin, slot) |= tags.Word(0).With(uint(slot), tags.Of(hash))
	b.len++
	return bin, slot, true
}

func (b *bins) home() deamortized.Home { return b }

// Adopt implements [deamortized.Home].
func (b *bins) Adopt(entry unsafe.Pointer, hash uint64) (at loops.Position, ok bool) {
	bin, slot, ok := b.claim(hash)
	if !ok {
		return at, false
	}
	b.swap(b.entry(bin, slot), entry)
	return b.grid().At(bin, slot), true
}

// claimPlainly is the common case of Insert, with one reading of the tags: a key
// whose tag is in neither bin, and whose first bin has slots to spare. It does
// what claim would and returns the entry, or does nothing. The bins must be plain.
func (b *bins) claimPlainly(hash uint64) unsafe.Pointer {
	tag, hashes := tags.Of(hash), binHashes(hash)
	bin := b.index.Index(hashes.first())
	g := b.tags.At(bin)
	vacant := g.match(tags.Empty)
	if g.match(tag)|b.tags.At(b.index.Index(hashes.rest().first())).match(tag) != 0 || vacant.count() < spareSlots {
		return nil
	}
	slot := vacant.first()
	g[slot/tags.PerWord&1] |= tags.Word(0).With(uint(slot), tag)
	b.len++
	return b.entries.At(bin*groupSlots + slot)
}

// vacate empties a slot, whose entry the caller must zero.
func (b *bins) vacate(bin, slot int) {
	w := b.tagWord(bin, slot)
	*w = w.With(uint(slot), tags.Empty)
	b.len--
	if b.perfect != nil {
		w := word(&b.perfect.codes, b.groups, bin, slot)
		*w = w.With(uint(slot), 0)
	}
}

func (b *bins) double() bool { return b.index.Start() }

func (b *bins) split(y *yard) (moves int) {
	budget := &y.budget
	b.index.Step(1, func(lo, hi, n int) bool {
		return b.tags.Reach(lo*b.groups, hi*b.groups, n*b.groups, budget) &&
			b.entries.Reach(lo*b.size, hi*b.size, n*b.size, budget) &&
			(b.perfect == nil || b.perfect.reach(lo, hi, n, b.groups, budget))
	}, func(bin int) {
		moves = b.deal(y, bin)
		y.vacancy()
	})
	return moves
}

// deal moves the entries of a bin to its two children, and returns how many there
// were. Each keeps its slot number.
func (b *bins) deal(y *yard, bin int) int {
	// Hash every key before moving any: the hash may panic.
	var odd slotSet
	taken := b.occupied(bin)
	for s := taken; s != 0; s = s.rest() {
		hashes := binHashes(y.HashOf(b.entry(bin, s.first())))
		child, second := b.index.Target(hashes.first()), b.index.Target(hashes.rest().first())
		if child/2 != bin {
			child = second
		}
		odd |= slotSet(child&1) << (s.first() & 63)
	}

	for s := taken; s != 0; s = s.rest() {
		slot := s.first()
		child := 2*bin + int(odd>>(slot&63)&1)
		if y.Loops.Running() {
			y.Loops.Moved(b.grid().At(bin, slot), b.grid().Child(child, slot))
		}
		b.swap(b.entry(bin, slot), b.entry(child, slot))
	}
	deal(&b.tags, b.groups, bin, odd)
	if b.perfect != nil {
		b.perfect.split(bin, b.groups, odd)
	}
	return taken.count()
}

// deal moves a bin's bytes in one plane to its children: those of the slots in
// odd to the second, and the rest to the first.
func deal(plane *paged.Array[group], groups, bin int, odd slotSet) {
	for slot := 0; slot < groups*groupSlots; slot += tags.PerWord {
		var mask tags.Word
		for s := odd >> slot & 0xff; s != 0; s = s.rest() {
			mask = mask.With(uint(s.first()), 0xff)
		}
		parent := word(plane, groups, bin, slot)
		w := *parent
		*parent = 0
		*word(plane, groups, 2*bin, slot), *word(plane, groups, 2*bin+1, slot) = w&^mask, w&mask
	}
}

func (b *bins) grid() loops.Grid {
	return loops.Grid{Part: binsPart, Layout: &b.index, Width: b.width()}
}

// width returns the logarithm of the slots in a bin's groups, rounded up.
func (b *bins) width() uint8 { return uint8(bits.Len(uint(b.groups*groupSlots - 1))) }

// filter is [loops.Reader.Filter] for the bins.
func (b *bins) filter(bin, lane int, places uint64) (slots uint64, entries unsafe.Pointer) {
	if b.size != 1<<b.width() {
		return places, nil
	}
	span := (*[loops.Span / groupSlots]group)(b.tags.From(bin * b.groups))
	word, shift := lane/tags.PerWord&1, lane%tags.PerWord*8&63
	for i := range span {
		slots = slots>>1 | -(uint64(span[i][word])>>shift&0xff)&(1<<63)
	}
	b.entries.Prefetch(bin*b.size+lane, groupSlots, slots&places)
	return slots & places, b.entries.Array(bin*b.size, loops.Span)
}

func (b *bins) clear() {
	b.tags.Clear()
	b.entries.Clear()
	b.len = 0
	if b.perfect != nil {
		b.perfect.clear()
	}
}

func (b *bins) clone() bins {
	c := *b
	c.tags, c.entries = b.tags.Clone(), b.entries.Clone()
	if b.perfect != nil {
		c.perfect = b.perfect.clone()
	}
	return c
}

func (b *bins) bytes() int {
	n := b.tags.Bytes() + b.entries.Bytes()
	if b.perfect != nil {
		n += b.perfect.bytes()
	}
	return n
}
