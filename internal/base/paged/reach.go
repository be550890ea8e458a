package paged

import "unsafe"

const (
	// systemPage is the least unit in which an operating system maps memory.
	systemPage = 4 << 10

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
type draft[T any] struct {
	page    []T
	index   int  // its place in the directory
	done    int  // elements that the steps so far have covered
	stocked bool // it came mapped, so the steps are only counted
}

// Reach provides the elements from lo up to hi of an array that is on its way
// to n elements, and reports whether the budget allowed it. If not, a later
// call goes on from where this one stopped.
//
// A nil budget allows anything. It is for a pool, which cannot wait for an
// element, so Reach also takes a step towards the elements just after hi. It
// does not until the pool has outgrown what Make provided.
//
// The last page ends at n, so a small array is small. When a later call needs
// more of that page, its elements are copied to a longer one.
func (a *Array[T]) Reach(lo, hi, n int, budget *Budget) bool {
	size := a.size()
	shift := pageShift(size)
	if p := lo >> shift; p < len(a.pages) && hi+lead-p<<shift <= len(a.pages[p]) {
		return true
	}
	if !a.provide(lo, hi, n, budget) {
		return false
	}
	if budget == nil && a.grown && stepLength(size) < min(n, 1<<shift) {
		a.provide(hi, min(hi+lead, n), n, new(Budget))
	}
	return true
}

// stepLength returns the number of elements in a step.
func stepLength(size uintptr) int { return max(stepBytes/int(max(size, 1)), minStep) }

// provide is Reach without the look ahead.
func (a *Array[T]) provide(lo, hi, n int, budget *Budget) bool {
	shift := pageShift(a.size())
	for p := lo >> shift; lo < hi && p <= (hi-1)>>shift; p++ {
		if p >= len(a.pages) {
			count := (n-1)>>shift + 1
			if !budget.spend(count * directoryEntry) {
				return false
			}
			pages := make([][]T, count)
			copy(pages, a.pages)
			a.pages = pages
		}
		for len(a.pages[p]) < min(hi-p<<shift, 1<<shift) {
			if !a.step(p, n, budget) {
				return false
			}
		}
	}
	return true
}

// step maps a part of the draft, if the budget allows, and puts a finished draft
// in the directory. If there is no draft it begins one for page p.
func (a *Array[T]) step(p, n int, budget *Budget) bool {
	size, d := a.size(), &a.draft
	shift := pageShift(size)
	length := len(d.page)
	if length == 0 {
		length = min(n-p<<shift, 1<<shift)
	}
	end := min(d.done+stepLength(size), length)
	if !budget.spend((end - d.done) * int(size)) {
		return false
	}
	if d.page == nil {
		a.begin(p, length, n)
	}
	if !d.stocked {
		touch(d.page[d.done:end])
	}
	if d.done = end; end == length {
		a.held += length - copy(d.page, a.pages[d.index])
		a.pages[d.index] = d.page
		*d = draft[T]{}
	}
	return true
}

// begin makes a draft of page p, and orders the whole pages that will follow it.
func (a *Array[T]) begin(p, length, n int) {
	shift := pageShift(a.size())
	var page []T
	if length == 1<<shift {
		page = a.stock.take()
		a.whole++
	}
	a.stock = a.stock.order(min(n>>shift-a.whole, a.whole/stockShare, maxStock), 1<<shift)
	a.grown, a.draft = true, draft[T]{page: page, index: p, stocked: page != nil}
	if page == nil {
		a.draft.page = make([]T, length)
	}
}

// mapped returns n elements whose memory the operating system has mapped.
func mapped[T any](n int) []T {
	elements := make([]T, n)
	touch(elements)
	return elements
}

// touch makes the operating system map elements that are zero.
func touch[T any](elements []T) {
	var zero T
	stride := max(1, systemPage/max(1, int(unsafe.Sizeof(zero))))
	for i := 0; i < len(elements); i += stride {
		elements[i] = zero
	}
	if len(elements) > 0 {
		elements[len(elements)-1] = zero // they need not start at a system page
	}
}
