package engine

import (
	"math/bits"
	"reflect"
	"sync"
	"unsafe"

	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/base/hashing"
)

// A Type is all that the engine knows of a kind of slot. Every table with such slots
// shares it.
type Type struct {
	// Keys describes the keys that the tables are given.
	Keys *hashing.Keys

	// Hash sets the hashes of a run. It may pass over the slots that are vacant. If it is nil, the
	// tables keep the hash of every key, and ask for none.
	Hash func(f *hashing.Function, r Run)

	// SlowToRehash reports whether it is worth four bytes per slot to hash a key only once.
	SlowToRehash func(f *hashing.Function) bool

	// GrowsEarly spends a tenth more slots on faster lookups and insertions.
	GrowsEarly bool

	// FirstSlots is the size of a table that has no capacity: 4 or 8.
	FirstSlots uint

	// Typed code allocates and moves slots, so that the collector sees their pointers.
	// Both moves zero what they leave.
	make    func(n uint) unsafe.Pointer
	clear   func(slots unsafe.Pointer, n uint)
	move    func(to, from unsafe.Pointer)
	moveAll func(to, from unsafe.Pointer, moves []move) // in order

	slot       reflect.Type
	size       uintptr
	wide       uint64 // the size on a 64-bit machine, which is all that a layout may depend on
	keyOffset  uintptr
	inverse    uintptr // of size's odd factor, modulo the size of the address space
	pointers   bool
	blockSlots uint // in the blocks of a table that has grown
}

// A move takes an entry from one slot to another, which is vacant.
type move struct{ to, from uint16 }

var types sync.Map // from a nil pointer to a slot, to its *Type

// TypeOf returns the Type of the slot to which a nil pointer points, or nil if that has not
// been defined.
func TypeOf(slot any) *Type {
	typ, _ := types.Load(slot)
	t, _ := typ.(*Type)
	return t
}

// Define completes t as the Type of S, a struct whose last field is the key. It is the
// engine's only generic code.
func Define[S any](t *Type) *Type {
	t.make = func(n uint) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(make([]S, n))) }
	t.clear = func(slots unsafe.Pointer, n uint) { clear(unsafe.Slice((*S)(slots), n)) }
	t.move = func(to, from unsafe.Pointer) {
		*(*S)(to) = *(*S)(from)
		*(*[1]S)(from) = [1]S{} // new(S) would allocate if S were large
	}
	t.moveAll = func(to, from unsafe.Pointer, moves []move) {
		for _, m := range moves {
			s := (*S)(unsafe.Add(from, uintptr(m.from)*unsafe.Sizeof(*(*S)(nil))))
			*(*S)(unsafe.Add(to, uintptr(m.to)*unsafe.Sizeof(*s))) = *s
			*(*[1]S)(unsafe.Pointer(s)) = [1]S{}
		}
	}
	return t.define((*S)(nil))
}

//go:noinline
func (t *Type) define(slot any) *Type {
	t.slot = reflect.TypeOf(slot).Elem()
	t.size, t.keyOffset = t.slot.Size(), t.slot.Field(t.slot.NumField()-1).Offset
	t.inverse = uintptr(hashing.Inverse(uint64(t.size) >> bits.TrailingZeros64(uint64(t.size))))
	wide, _ := fields.WideLayout(t.slot)
	t.wide, t.pointers, t.blockSlots = uint64(wide), fields.HasPointers(t.slot), blockSlotsFor(uint64(wide))
	types.Store(slot, t)
	return t
}

// EntryBytes returns the size of a slot with its tag.
func (t *Type) EntryBytes() uintptr { return t.size + 1 }

// at returns slot i of an array.
func (t *Type) at(slots unsafe.Pointer, i uint) unsafe.Pointer {
	return unsafe.Add(slots, uintptr(i)*t.size)
}

// number is the inverse of at, for an array of n slots that have a size. It reports
// false for a slot that is elsewhere.
func (t *Type) number(slots unsafe.Pointer, n uint, slot unsafe.Pointer) (i uint, ok bool) {
	offset := uintptr(slot) - uintptr(slots)
	return uint(offset >> (bits.TrailingZeros(uint(t.size)) % bits.UintSize) * t.inverse), offset < uintptr(n)*t.size
}

// slice returns an array of n slots, for the work that reflection does as fast as typed code.
func (t *Type) slice(slots unsafe.Pointer, n uint) reflect.Value {
	return reflect.SliceAt(t.slot, slots, int(n))
}

// A Run is the slots of a block, which are to be hashed.
type Run struct {
	Slots  unsafe.Pointer
	Hashes []uint32 // the low half of each slot's hash
	index  Index
	typ    *Type
}

// Key returns the address of the key in slot i.
func (r Run) Key(i int) unsafe.Pointer {
	return unsafe.Add(r.Slots, uintptr(i)*r.typ.size+r.typ.keyOffset)
}

// Occupied reports whether slot i holds an entry.
func (r Run) Occupied(i int) bool { return *r.index.tag(uint(i)) > Reserved }
