package paged

import "reflect"

const (
	// stepBytes is the memory that one step maps. A shorter step makes the slowest
	// operation faster, and more operations slow.
	stepBytes = 64 << 10

	// minStep is the fewest elements in a step. Without it, a table of very large
	// entries would fill up faster than it could double.
	minStep = 256

	// lead is the distance from its end, in elements, at which a pool begins its
	// next page. That leaves a call for each step, and for the directory.
	lead = 2 * PageBytes / stepBytes
)

// A Budget counts what one operation has mapped. The zero value is unspent.
type Budget struct{ spent int }

// spend reports whether a step may go ahead: only if those before it were
// slight, so that a small table grows at once and a large one step by step.
func (b *Budget) spend(bytes int) bool {
	if b == nil {
		return true
	}
	if b.spent > systemPage {
		return false
	}
	b.spent += bytes
	return true
}

// A draft is a page that has yet to enter the directory.
type draft struct {
	page
	index   int  // its place in the directory
	done    int  // elements that the steps so far have covered
	stocked bool // it came mapped, so the steps are only counted
}

// Reach provides the elements from lo up to hi of a Store that is on its way
// to n elements, and reports whether the budget allowed it. If not, a later
// call goes on from where this one stopped.
//
// A nil budget allows anything. It is for a pool, which cannot wait for an
// element, so Reach also takes a step towards the elements just after hi. It
// does not until the pool has outgrown what MakeStore provided.
//
// The last page ends at n, so a small array is small. When a later call needs
// more of that page, its elements are copied to a longer one.
func (s *Store) Reach(lo, hi, n int, budget *Budget) bool {
	if p := lo >> s.shift; p < len(s.pages) && hi+lead-p<<s.shift <= s.pages[p].len {
		return true
	}
	if !s.provide(lo, hi, n, budget) {
		return false
	}
	if budget == nil && s.grown && stepLength(s.wide) < min(n, 1<<s.shift) {
		s.provide(hi, min(hi+lead, n), n, new(Budget))
	}
	return true
}

// stepLength returns the number of elements in a step.
func stepLength(size int) int { return max(stepBytes/max(size, 1), minStep) }

// provide is Reach without the look ahead.
func (s *Store) provide(lo, hi, n int, budget *Budget) bool {
	for p := lo >> s.shift; lo < hi && p <= (hi-1)>>s.shift; p++ {
		if p >= len(s.pages) {
			count := (n-1)>>s.shift + 1
			if !budget.spend(count * directoryEntry) {
				return false
			}
			pages := make([]page, count)
			copy(pages, s.pages)
			s.pages = pages
		}
		for s.pages[p].len < min(hi-p<<s.shift, 1<<s.shift) {
			if !s.step(p, n, budget) {
				return false
			}
		}
	}
	return true
}

// step maps a part of the draft, if the budget allows, and puts a finished draft
// in the directory. If there is no draft it begins one for page p.
func (s *Store) step(p, n int, budget *Budget) bool {
	d, length := &s.draft, s.draft.len
	if length == 0 {
		length = min(n-p<<s.shift, 1<<s.shift)
	}
	end := min(d.done+stepLength(s.wide), length)
	if !budget.spend((end - d.done) * s.wide) {
		return false
	}
	if d.len == 0 {
		s.begin(p, length, n)
	}
	if !d.stocked {
		d.touch(d.done, end, s.size)
	}
	if d.done = end; end == length {
		s.held += length
		if short := &s.pages[d.index]; short.len > 0 {
			s.held -= reflect.Copy(d.slice(s.typ), short.slice(s.typ))
		}
		s.pages[d.index] = d.page
		*d = draft{}
	}
	return true
}

// begin makes a draft of page p, and orders the whole pages that will follow it.
func (s *Store) begin(p, length, n int) {
	var ready page
	if length == 1<<s.shift {
		ready = s.stock.take()
		s.whole++
	}
	s.stock = s.stock.order(min(n>>s.shift-s.whole, s.whole/stockShare, maxStock), s.typ, 1<<s.shift)
	s.grown, s.draft = true, draft{page: ready, index: p, stocked: ready.len > 0}
	if !s.draft.stocked {
		s.draft.page = makePage(s.typ, length)
	}
}
