package backyard

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/tags"
)

// perfect is what Config.PerfectBins adds to the bins (section 5.4).
//
// A key's code (h in the paper) is two bytes: its tag, and a byte from a
// function that each bin draws for itself. No two keys in a bin share a code.
// The slot that holds a code (g) is found by comparing eight codes at once.
type perfect struct {
	codes     paged.Array[group] // the second bytes, laid out like the tags
	functions paged.Array[uint8] // by bin
	redraw    redraw
	redraws   int // finished
}

// A redraw is the search for a new function for one bin, a slot at a time. The
// bin keeps its old codes until the search ends.
type redraw struct {
	active   bool
	function uint8
	bin      int
	next     int    // the slots before this one have their new codes
	refused  uint64 // the hash of the key that the old function could not admit
	codes    [maxBinSize / tags.PerWord]tags.Word
}

func newPerfect(bins, groups int) *perfect {
	return &perfect{codes: paged.Make[group](bins * groups), functions: paged.Make[uint8](bins)}
}

// codeOf returns the second byte of a hash's code under one function.
func codeOf(hash uint64, function uint8) uint8 {
	return uint8(hashing.Mix(hash, uint64(function), 0xd6e8feb86659fd93))
}

// matchCode returns exactly the slots of one word that hold both bytes of a
// code. Word.Match would now and then add a neighbour.
func matchCode(firsts, seconds tags.Word, first, second uint8) tags.Slots {
	return ((firsts ^ tags.Word(tags.Repeat(first))) | (seconds ^ tags.Word(tags.Repeat(second)))).Zeros()
}

// holder returns the slot of a bin that has the code of hash, if one does.
func (b *bins) holder(bin int, hash uint64) (s slotSet) {
	tag, code := tags.Of(hash), codeOf(hash, *b.perfect.functions.At(bin))
	for g := range b.groups {
		t, c := b.tags.At(bin*b.groups+g), b.perfect.codes.At(bin*b.groups+g)
		s |= (gather(matchCode(t[0], c[0], tag, code), 0) | gather(matchCode(t[1], c[1], tag, code), 8)) << (g * groupSlots & 63)
	}
	return s
}

// findByCode is find for perfect bins. It compares at most one key per bin.
func (b *bins) findByCode(hash uint64, is func(entry unsafe.Pointer) bool) (e unsafe.Pointer, bin, slot int) {
	hashes := binHashes(hash)
	for range b.choices {
		bin := b.index.Index(hashes.first())
		if s := b.holder(bin, hash); s != 0 && is(b.entry(bin, s.first())) {
			return b.entry(bin, s.first()), bin, s.first()
		}
		hashes = hashes.rest()
	}
	return nil, 0, 0
}

// encode gives a vacant slot the code of hash. If that code is taken it returns
// false, and starts a redraw unless one is under way. The key then waits in the
// backyard like any other that overflows.
func (b *bins) encode(bin, slot int, hash uint64) bool {
	p := b.perfect
	function := *p.functions.At(bin)
	if b.holder(bin, hash) != 0 {
		if !p.redraw.active {
			p.redraw = redraw{active: true, function: function + 1, bin: bin, refused: hash}
		}
		return false
	}
	w := word(&p.codes, b.groups, bin, slot)
	*w = w.With(uint(slot), codeOf(hash, function))
	if r := &p.redraw; r.active && r.bin == bin && slot < r.next {
		b.recode(slot, hash)
	}
	return true
}

// tend gives a redraw a third of the moves that are left.
func (b *bins) tend(y *yard, limit int) (moves int) {
	if p := b.perfect; p != nil && p.redraw.active {
		finished := p.redraws
		if moves = b.continueRedraw(y, limit/3); p.redraws != finished {
			y.vacancy()
		}
	}
	return moves
}

// continueRedraw gives new codes to at most limit keys, and returns how many.
func (b *bins) continueRedraw(y *yard, limit int) (steps int) {
	p, r := b.perfect, &b.perfect.redraw
	for ; r.active && steps < limit; steps++ {
		left := b.occupied(r.bin) >> r.next << r.next
		if left == 0 {
			b.finishRedraw()
			break
		}
		slot := left.first()
		if hash := y.HashOf(b.entry(r.bin, slot)); hash == r.refused {
			p.redraw = redraw{} // no function can tell these two apart
		} else if b.recode(slot, hash) {
			r.next = slot + 1
		}
	}
	return steps
}

// recode gives a slot its code under the redraw's function. If that code is
// taken it returns false, and starts the redraw over with another function.
func (b *bins) recode(slot int, hash uint64) bool {
	r := &b.perfect.redraw
	tag, code := tags.Of(hash), codeOf(hash, r.function)
	var rivals slotSet
	for first := 0; first < r.next; first += tags.PerWord {
		rivals |= gather(matchCode(*b.tagWord(r.bin, first), r.codes[first/tags.PerWord], tag, code), first)
	}
	if rivals.first() < r.next || tag == tags.Of(r.refused) && code == codeOf(r.refused, r.function) {
		r.function++
		r.next = 0
		return false
	}
	w := &r.codes[slot/tags.PerWord]
	*w = w.With(uint(slot), code)
	return true
}

func (b *bins) finishRedraw() {
	p, r := b.perfect, &b.perfect.redraw
	for slot := 0; slot < b.size; slot += tags.PerWord {
		occupied := tags.Word(b.tagWord(r.bin, slot).Occupied()) >> 7 * 0xff
		*word(&p.codes, b.groups, r.bin, slot) = r.codes[slot/tags.PerWord] & occupied
	}
	*p.functions.At(r.bin) = r.function
	p.redraw = redraw{}
	p.redraws++
}

// reach provides for the bins from lo up to hi, of n.
func (p *perfect) reach(lo, hi, n, groups int, budget *paged.Budget) bool {
	return p.codes.Reach(lo*groups, hi*groups, n*groups, budget) && p.functions.Reach(lo, hi, n, budget)
}

// split passes a bin's function and codes to its children: what has no
// collision on a set has none on a part of it.
func (p *perfect) split(bin, groups int, odd slotSet) {
	deal(&p.codes, groups, bin, odd)
	function := *p.functions.At(bin)
	*p.functions.At(2 * bin), *p.functions.At(2*bin + 1) = function, function
	if p.redraw.bin == bin {
		p.redraw = redraw{}
	}
}

func (p *perfect) clear() {
	p.codes.Clear()
	p.functions.Clear()
	p.redraw = redraw{}
}

func (p *perfect) clone() *perfect {
	return &perfect{p.codes.Clone(), p.functions.Clone(), p.redraw, p.redraws}
}

func (p *perfect) bytes() int { return int(unsafe.Sizeof(*p)) + p.codes.Bytes() + p.functions.Bytes() }
