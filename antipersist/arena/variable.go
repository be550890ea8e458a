package arena

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"sync"
	"unsafe"

	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/history/canon"
	"github.com/aviary/aviary/internal/history/secret"
)

const (
	classes   = 31 // class i has the records padded to 2^i elements (t_i in the paper)
	maxRecord = 1 << (classes - 1)
	maxLen    = min(math.MaxUint32, math.MaxInt)
)

var errMoving = errors.New("arena: called from the function that is told of moves, while records are between places")

// Variable is an arena of records that are each a run of elements of type T. A
// record's position is the index of its first element. The arena keeps only a
// record's padded size, so an owner that needs the exact one stores it in the
// record. Make one with [NewVariable]. The zero value is an empty arena that reports
// no moves, and a nil pointer reads as empty. A Variable must not be copied.
type Variable[T any] struct {
	opaque[Variable[T]]
	_      [0]sync.Mutex // so that go vet reports a copy
	memory memory[T]
	counts [classes]int   // records in each class
	holes  canon.Holes[T] // nil in the zero value
	moved  func(from, to int)
	moving bool
}

// This instantiation lets users' packages inline the helpers.
var _ = (*Variable[int]).At

// Stats describes an arena. They depend on the records' sizes alone.
type Stats struct {
	Records  int // records allocated
	Elements int // elements that they take, with their padding
	Bytes    int // memory held, without what elements point to
}

// NewVariable returns an empty arena, which calls moved, unless it is nil, just
// after each record that it moves. That function may reach elements through At,
// and must not otherwise use the arena. If it panics, the call in progress
// completes without further reports.
func NewVariable[T any](moved func(from, to int)) *Variable[T] {
	a := &Variable[T]{}
	a.init(moved)
	return a
}

// init sets fields one by one, which leaves the padding between them zero.
func (a *Variable[T]) init(moved func(from, to int)) { a.holes, a.moved = canon.HolesOf[T](), moved }

func classOf(size int) int { return bits.Len(uint(size - 1)) }

// Alloc stores a copy of record, padded with zeros to a power of two, and returns
// its position. A record has from 1 to 2^30 elements, and an arena fewer than 2^32
// (2^31 where int has 32 bits). It takes O(s log s) time for s elements.
//
// Do not put a position in record. Alloc moves other records before it stores this
// one, and nothing can correct its argument. Allocate the record unlinked, and then
// link it with Write or At, as for [Fixed.Alloc].
func (a *Variable[T]) Alloc(record []T) (pos int, err error) {
	if a == nil {
		panic("arena: Alloc in a nil arena; make one with NewFixed or NewVariable")
	}
	if a.moving {
		return 0, errMoving
	}
	if len(record) < 1 || len(record) > maxRecord {
		return 0, fmt.Errorf("arena: the record has %d elements; it must have from 1 to %d", len(record), maxRecord)
	}
	class := classOf(len(record))
	size, gap := 1<<class, a.memory.len
	if size > maxLen-gap {
		return 0, fmt.Errorf("arena: %d more elements would exceed the limit of %d", size, maxLen)
	}
	if invariant.Enabled {
		defer invariant.Check(a.check)
	}
	a.memory.setLen(gap + size)

	// The gap opens at the end, and each class of smaller records steps over it.
	var p plan
	for smaller := range class {
		total := a.counts[smaller] << smaller
		n := min(total, size)
		p.add(gap-total, gap+size-n, n, smaller)
		gap -= total
	}
	a.counts[class]++
	if pos = gap - secret.IntN(a.counts[class])*size; pos != gap {
		p.add(pos, gap, size, class)
	}
	defer func() {
		a.finish(&p)
		a.store(pos, record)
	}()
	a.perform(&p)
	return pos, nil
}

// Free wipes the record at pos and releases its space, in O(s log s) time.
func (a *Variable[T]) Free(pos int) error {
	class, end, err := a.locate(pos)
	if err != nil {
		return err
	}
	if invariant.Enabled {
		defer invariant.Check(a.check)
	}
	size := 1 << class
	gap := end - size

	var p plan
	a.counts[class]--
	if pos != gap {
		p.add(gap, pos, size, class)
	}
	for smaller := class - 1; smaller >= 0; smaller-- {
		total := a.counts[smaller] << smaller
		n := min(total, size)
		p.add(gap+size+total-n, gap, n, smaller)
		gap += total
	}
	defer func() {
		a.finish(&p)
		a.memory.setLen(gap)
	}()
	a.perform(&p)
	return nil
}

// Read fills dst from the start of the record at pos, in time linear in dst,
// which must be no longer than the padded record.
func (a *Variable[T]) Read(pos int, dst []T) error {
	class, _, err := a.locate(pos)
	if err != nil {
		return err
	}
	if len(dst) > 1<<class {
		return fmt.Errorf("arena: cannot read %d elements from the record at %d, which has %d", len(dst), pos, 1<<class)
	}
	for done := 0; done < len(dst); {
		done += copy(dst[done:], a.memory.span(pos+done, len(dst)-done))
	}
	return nil
}

// Write replaces the record at pos, in linear time, by one that pads to the same
// size. Any other would leave the old size on show.
func (a *Variable[T]) Write(pos int, record []T) error {
	class, _, err := a.locate(pos)
	if err != nil {
		return err
	}
	if classOf(len(record)) != class {
		return fmt.Errorf("arena: cannot write %d elements to the record at %d, which takes from %d to %d; free it and allocate another",
			len(record), pos, 1<<class/2+1, 1<<class)
	}
	a.store(pos, record)
	return nil
}

// At returns the address of the element at an index, in constant time, or nil if
// no record covers it. The address is good until the next Alloc, Free or Clear.
// Unlike Write, assigning a whole struct through it may leave junk in its padding.
func (a *Variable[T]) At(index int) *T {
	if a == nil || uint(index) >= uint(a.memory.len) {
		return nil
	}
	return a.memory.at(index)
}

// All yields the position and padded size of each record, in order of position.
// The loop body must not call Alloc, Free or Clear.
func (a *Variable[T]) All() iter.Seq2[int, int] {
	return func(yield func(pos, size int) bool) {
		for pos, class := 0, classes-1; a != nil && class >= 0; class-- {
			for range a.counts[class] {
				if !yield(pos, 1<<class) {
					return
				}
				pos += 1 << class
			}
		}
	}
}

// Clear wipes every record and releases all the space, in linear time.
func (a *Variable[T]) Clear() {
	if a == nil {
		return
	}
	if a.moving {
		panic(errMoving)
	}
	a.memory.setLen(0)
	clear(a.counts[:])
}

// Stats describes the arena in constant time.
func (a *Variable[T]) Stats() Stats {
	if a == nil {
		return Stats{}
	}
	s := Stats{Elements: a.memory.len, Bytes: int(unsafe.Sizeof(*a)) + a.memory.bytes()}
	for _, n := range a.counts {
		s.Records += n
	}
	return s
}

// locate returns the class of the record at pos, and where that class ends.
func (a *Variable[T]) locate(pos int) (class, end int, err error) {
	if a != nil && a.moving {
		return 0, 0, errMoving
	}
	if a.At(pos) == nil {
		return 0, 0, a.outside(pos)
	}
	for end = a.memory.len; pos < end-a.counts[class]<<class; class++ {
		end -= a.counts[class] << class
	}
	if start := pos >> class << class; start != pos {
		return 0, 0, fmt.Errorf("arena: position %d is inside the record that starts at %d", pos, start)
	}
	return class, end, nil
}

func (a *Variable[T]) outside(pos int) error {
	return fmt.Errorf("arena: position %d is outside the %d in use", pos, a.Stats().Elements)
}

func (a *Variable[T]) store(pos int, record []T) {
	holes := a.holes
	if holes == nil { // to keep them would show that the arena had been used
		holes = canon.HolesOf[T]()
	}
	for i := range record {
		element := a.memory.at(pos + i)
		*element = record[i]
		holes.Zero(element)
	}
	a.memory.zero(pos+len(record), pos+1<<classOf(len(record)))
}

// check reports the first broken invariant.
func (a *Variable[T]) check() error {
	total := 0
	for class, n := range a.counts {
		total += n << class
	}
	if total != a.memory.len || a.moving {
		return fmt.Errorf("records of %d elements are not at rest in a memory of %d", total, a.memory.len)
	}
	pages := blocks(total, a.memory.shift())
	for p := range max(pages, len(a.memory.books)<<bookShift) {
		if used := p < pages; used != (*a.memory.page(p) != nil) {
			return fmt.Errorf("page %d is missing or spare", p)
		}
	}
	return nil
}

// opaque makes encoders refuse an arena, whose positions they could not restore.
type opaque[T any] encode.Opaque[T]
