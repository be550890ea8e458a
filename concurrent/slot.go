package concurrent

import (
	"reflect"
	"runtime"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
)

// Readers copy slots that writers may be changing, so both go a word at a time. The copy
// may be torn, and then a version tells the reader to discard it.
//
// A torn copy must not be compared or hashed, since it may have one string's
// address and another's length. But the collector may see it: each of its pointer
// words is nil or was stored whole.

const wordBytes = unsafe.Sizeof(uintptr(0))

// plainStores reports whether slots and tags are written without sync/atomic, whose stores
// cost as much as a lock. An amd64 shows its stores to other processors in order, and every
// write ends by releasing a lock, which waits for them all.
const plainStores = runtime.GOARCH == "amd64" && !detectingRaces

// plainLoads is the same for a lookup, which copies a slot in one assignment. The copy cannot be
// put off past the atomic load that follows, and reads every aligned word whole.
const plainLoads = plainStores && !stepping

// A kind is all that the untyped code knows of a Map's slots.
type kind struct {
	layout
	slot     reflect.Type
	boxBytes uintptr // the size of the entry that a slot points to, if it does
	hash     func(f *hashing.Function, slot unsafe.Pointer) uint64
}

// A layout is what it takes to copy a slot.
type layout struct {
	pointers  uint16 // a bit for each word
	slotBytes uint8
	wideValue bool // the value takes more than a word of the slot
}

// makeKind is given the type of a pointer to an entry.
func makeKind(pointer reflect.Type, hash func(*hashing.Function, unsafe.Pointer) uint64) kind {
	entry := pointer.Elem()
	if entry.Size() > maxInline {
		return kind{layout{pointers: 1, slotBytes: uint8(wordBytes)}, pointer, entry.Size(), hash}
	}
	l := layout{slotBytes: uint8(entry.Size()), wideValue: entry.Field(1).Type.Size() > wordBytes}
	walk(entry, 0, func(kind reflect.Kind, offset uintptr) {
		switch kind {
		case reflect.Pointer, reflect.UnsafePointer, reflect.Map, reflect.Chan, reflect.Func, reflect.String, reflect.Slice:
			l.pointers |= 0b1 << (offset / wordBytes)
		case reflect.Interface:
			l.pointers |= 0b11 << (offset / wordBytes)
		}
	})
	return kind{l, entry, 0, hash}
}

// walk visits the parts of a type that are neither arrays nor structs.
func walk(t reflect.Type, offset uintptr, visit func(kind reflect.Kind, offset uintptr)) {
	switch {
	case t.Size() == 0:
	case t.Kind() == reflect.Array:
		for i := range t.Len() {
			walk(t.Elem(), offset+uintptr(i)*t.Elem().Size(), visit)
		}
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			field := t.Field(i)
			walk(field.Type, offset+field.Offset, visit)
		}
	default:
		visit(t.Kind(), offset)
	}
}

// newSlots returns n vacant slots, allocated as the type that they hold.
func (k *kind) newSlots(n uint) unsafe.Pointer {
	return reflect.MakeSlice(reflect.SliceOf(k.slot), int(n), int(n)).UnsafePointer()
}

// clone returns a copy of a slot that is not changing.
func (k *kind) clone(slot unsafe.Pointer) unsafe.Pointer {
	c := reflect.New(k.slot).UnsafePointer()
	k.assign(c, slot)
	return c
}

// peek copies a shared slot to private memory, for a caller that holds no lock. The copy means
// nothing until the stripe's version has been checked.
func (l layout) peek(to, from unsafe.Pointer) { l.load(to, from, uintptr(l.slotBytes)) }

// load is peek for a slot of a size. Where that is a constant, up to four words take no loop.
func (l layout) load(to, from unsafe.Pointer, size uintptr) {
	inline.Do1(func() {
		if size > 0 {
			l.loadWord(to, from, 0)
		}
		if size > wordBytes {
			l.loadWord(to, from, 1)
		}
		if size > 2*wordBytes {
			l.loadWord(to, from, 2)
		}
		if size > 3*wordBytes {
			l.loadWord(to, from, 3)
		}
		for i := uintptr(4); i < size/wordBytes; i++ {
			l.loadWord(to, from, i)
		}
		step()
	})
}

func (l layout) loadWord(to, from unsafe.Pointer, i uintptr) {
	step()
	if to, from := unsafe.Add(to, i*wordBytes), unsafe.Add(from, i*wordBytes); l.pointers&(1<<i) == 0 {
		*(*uintptr)(to) = atomic.LoadUintptr((*uintptr)(from))
	} else {
		*(*unsafe.Pointer)(to) = atomic.LoadPointer((*unsafe.Pointer)(from))
	}
}

// store copies a slot that is not changing to a shared one that the caller owns.
func (l layout) store(to, from unsafe.Pointer) {
	if plainStores {
		l.assign(to, from)
		return
	}
	for at, pointers := uintptr(0), l.pointers; at < uintptr(l.slotBytes); at, pointers = at+wordBytes, pointers>>1 {
		switch to, from := unsafe.Add(to, at), unsafe.Add(from, at); {
		case *(*uintptr)(to) == *(*uintptr)(from):
		case pointers&1 == 0:
			atomic.StoreUintptr((*uintptr)(to), *(*uintptr)(from))
		default: // with the collector's write barrier
			atomic.StorePointer((*unsafe.Pointer)(to), *(*unsafe.Pointer)(from))
		}
		step()
	}
}

// assign is store with plain stores, which are enough where no other goroutine can be reading.
func (l layout) assign(to, from unsafe.Pointer) {
	for at, pointers := uintptr(0), l.pointers; at < uintptr(l.slotBytes); at, pointers = at+wordBytes, pointers>>1 {
		if to, from := unsafe.Add(to, at), unsafe.Add(from, at); pointers&1 == 0 {
			*(*uintptr)(to) = *(*uintptr)(from)
		} else {
			*(*unsafe.Pointer)(to) = *(*unsafe.Pointer)(from)
		}
		if plainStores {
			step()
		}
	}
}

// vacantSlot is all zeros.
var vacantSlot [maxInline / wordBytes]unsafe.Pointer
