package arena

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/aviary/aviary/internal/history/secret"
)

const (
	classes   = 31 // class i has the records padded to 2^i elements (t_i in the paper)
	maxRecord = 1 << (classes - 1)
	maxLen    = min(math.MaxUint32, math.MaxInt)
)

var errMoving = errors.New("arena: called from the function that is told of moves, while records are between places")

func classOf(size int) int { return bits.Len(uint(size - 1)) }

// A layout decides where records lie, by the procedures of section 4.2. It never
// touches an element. A nil pointer reads as empty.
type layout struct {
	counts [classes]int // records in each class
	len    int          // elements that they take
	moved  func(from, to int)
	moving bool
}

// A plan is the moves that one call has yet to make. They are worked out first so
// that a panic in the owner's function cannot leave them half done.
type plan struct {
	runs       [classes]run // at most one for each class
	next, used int
}

// A run moves adjacent records of one class to free space.
type run struct{ from, to, elements, class int }

func (p *plan) add(from, to, elements, class int) {
	p.runs[p.used] = run{from, to, elements, class}
	p.used++
}

// alloc chooses the position of a record of so many elements, and plans to vacate it.
func (l *layout) alloc(p *plan, elements int) (pos int, err error) {
	if l.moving {
		return 0, errMoving
	}
	if elements < 1 || elements > maxRecord {
		return 0, fmt.Errorf("arena: the record has %d elements; it must have from 1 to %d", elements, maxRecord)
	}
	class := classOf(elements)
	size, gap := 1<<class, l.len
	if size > maxLen-gap {
		return 0, fmt.Errorf("arena: %d more elements would exceed the limit of %d", size, maxLen)
	}

	// The gap opens at the end, and each class of smaller records steps over it.
	for smaller := range class {
		total := l.counts[smaller] << smaller
		n := min(total, size)
		p.add(gap-total, gap+size-n, n, smaller)
		gap -= total
	}
	l.counts[class]++
	l.len += size
	if pos = gap - secret.IntN(l.counts[class])*size; pos != gap {
		p.add(pos, gap, size, class)
	}
	return pos, nil
}

// free plans to close up over the record at pos.
func (l *layout) free(p *plan, pos int) error {
	class, end, err := l.locate(pos)
	if err != nil {
		return err
	}
	size := 1 << class
	gap := end - size
	l.counts[class]--
	l.len -= size
	if pos != gap {
		p.add(gap, pos, size, class)
	}
	for smaller := class - 1; smaller >= 0; smaller-- {
		total := l.counts[smaller] << smaller
		n := min(total, size)
		p.add(gap+size+total-n, gap, n, smaller)
		gap += total
	}
	return nil
}

// perform makes the moves and reports each. If a report panics, it makes the rest.
func (l *layout) perform(p *plan, move func(from, to, elements int)) {
	l.moving = true
	defer func() {
		p.resume(move, nil)
		l.moving = false
	}()
	p.resume(move, l.moved)
}

func (p *plan) resume(move func(from, to, elements int), moved func(from, to int)) {
	for ; p.next < p.used; p.next++ {
		for r := &p.runs[p.next]; r.elements > 0; {
			from, to, size := r.from, r.to, 1<<r.class
			move(from, to, size)
			r.from, r.to, r.elements = from+size, to+size, r.elements-size
			if moved != nil {
				moved(from, to)
			}
		}
	}
}

func (l *layout) clear() {
	if l.moving {
		panic(errMoving)
	}
	clear(l.counts[:])
	l.len = 0
}

// locate returns the class of the record at pos, and where that class ends.
func (l *layout) locate(pos int) (class, end int, err error) {
	if l != nil && l.moving {
		return 0, 0, errMoving
	}
	if l == nil || uint(pos) >= uint(l.len) {
		return 0, 0, l.outside(pos)
	}
	for end = l.len; pos < end-l.counts[class]<<class; class++ {
		end -= l.counts[class] << class
	}
	if start := pos >> class << class; start != pos {
		return 0, 0, fmt.Errorf("arena: position %d is inside the record that starts at %d", pos, start)
	}
	return class, end, nil
}

func (l *layout) outside(pos int) error {
	return fmt.Errorf("arena: position %d is outside the %d in use", pos, l.stats().Elements)
}

// checkRead returns an error unless a record at pos has so many elements.
func (l *layout) checkRead(pos, elements int) error {
	class, _, err := l.locate(pos)
	if err == nil && elements > 1<<class {
		err = fmt.Errorf("arena: cannot read %d elements from the record at %d, which has %d", elements, pos, 1<<class)
	}
	return err
}

// checkWrite returns an error unless so many elements pad to the size of a record at pos.
func (l *layout) checkWrite(pos, elements int) error {
	class, _, err := l.locate(pos)
	if err == nil && classOf(elements) != class {
		err = fmt.Errorf("arena: cannot write %d elements to the record at %d, which takes from %d to %d; free it and allocate another",
			elements, pos, 1<<class/2+1, 1<<class)
	}
	return err
}

// all yields the position and padded size of each record.
func (l *layout) all(yield func(pos, size int) bool) {
	for pos, class := 0, classes-1; l != nil && class >= 0; class-- {
		for range l.counts[class] {
			if !yield(pos, 1<<class) {
				return
			}
			pos += 1 << class
		}
	}
}

// stats leaves Bytes zero.
func (l *layout) stats() (s Stats) {
	if l != nil {
		s.Elements = l.len
		for _, n := range l.counts {
			s.Records += n
		}
	}
	return s
}

// check reports the first broken invariant, given the length of the memory, the pages
// that its directory has room for, and which of them exist.
func (l *layout) check(length, shift, pages int, exists func(page int) bool) error {
	total := 0
	for class, n := range l.counts {
		total += n << class
	}
	if total != l.len || total != length || l.moving {
		return fmt.Errorf("records of %d elements are not at rest in a memory of %d", total, length)
	}
	used := blocks(total, shift)
	for p := range max(used, pages) {
		if p < used != exists(p) {
			return fmt.Errorf("page %d is missing or spare", p)
		}
	}
	return nil
}
