package concurrent

import (
	"reflect"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
)

// Readers copy slots that writers may be changing. So that this is no data race,
// both go a word at a time through sync/atomic. The copy may be torn, and then a
// version tells the reader to discard it.
//
// A torn copy must not be compared or hashed, since it may have one string's
// address and another's length. But the collector may see it: each of its pointer
// words is nil or was stored whole.

const wordBytes = unsafe.Sizeof(uintptr(0))

// An entry is a whole number of aligned words. The value comes first, so one that
// fits a word lies in a single word.
type entry[K comparable, V any] struct {
	_     [0]uintptr
	value V
	key   K
}

// maxInline is the size of the largest entry that is stored in its slot. Past it,
// an atomic store for each word costs more than an allocation.
const maxInline = 64

// boxed reports whether a slot holds a pointer to an entry that never changes, in
// place of the entry itself. It is a constant in each instantiation.
func boxed[K comparable, V any]() bool { return unsafe.Sizeof(entry[K, V]{}) > maxInline }

func slotBytes[K comparable, V any]() uintptr {
	if boxed[K, V]() {
		return wordBytes
	}
	return unsafe.Sizeof(entry[K, V]{})
}

// entryBytes returns about what an entry costs, with its tag.
func entryBytes[K comparable, V any]() uintptr { return unsafe.Sizeof(entry[K, V]{}) + 1 }

// A layout is what only reflection can tell about an entry that is not boxed.
type layout struct {
	pointers mask

	// keysVary is set if equal keys may differ, as +0 and -0 do. An overwrite must
	// then store the key too.
	keysVary bool
}

// A mask has a bit for each word of an entry.
type mask uint32

func layoutOf[K comparable, V any]() layout {
	if boxed[K, V]() {
		return layout{}
	}
	var l layout
	walk(reflect.TypeFor[entry[K, V]](), 0, func(kind reflect.Kind, offset uintptr) {
		switch kind {
		case reflect.Pointer, reflect.UnsafePointer, reflect.Map, reflect.Chan, reflect.Func, reflect.String, reflect.Slice:
			l.pointers |= 0b1 << (offset / wordBytes)
		case reflect.Interface:
			l.pointers |= 0b11 << (offset / wordBytes)
		}
	})
	walk(reflect.TypeFor[K](), 0, func(kind reflect.Kind, _ uintptr) {
		switch kind {
		case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128, reflect.Interface:
			l.keysVary = true
		}
	})
	return l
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

// load copies size bytes from shared memory to private memory. The size is a
// constant, so up to four words take no loop.
func (pointers mask) load(to, from unsafe.Pointer, size uintptr) {
	inline.Do1(func() {
		if size > 0 {
			pointers.loadWord(to, from, 0)
		}
		if size > wordBytes {
			pointers.loadWord(to, from, 1)
		}
		if size > 2*wordBytes {
			pointers.loadWord(to, from, 2)
		}
		if size > 3*wordBytes {
			pointers.loadWord(to, from, 3)
		}
		for i := uintptr(4); i < size/wordBytes; i++ {
			pointers.loadWord(to, from, i)
		}
	})
}

func (pointers mask) loadWord(to, from unsafe.Pointer, i uintptr) {
	step()
	if to, from := unsafe.Add(to, i*wordBytes), unsafe.Add(from, i*wordBytes); pointers&(1<<i) == 0 {
		*(*uintptr)(to) = atomic.LoadUintptr((*uintptr)(from))
	} else {
		*(*unsafe.Pointer)(to) = atomic.LoadPointer((*unsafe.Pointer)(from))
	}
}

// store copies the words that hold the first size bytes, from private memory to a
// slot that the caller owns. An atomic store is slow, so it skips those that are
// already right.
func (pointers mask) store(to, from unsafe.Pointer, size uintptr) {
	inline.Do1(func() {
		for at := uintptr(0); at < size; at, pointers = at+wordBytes, pointers>>1 {
			switch to, from := unsafe.Add(to, at), unsafe.Add(from, at); {
			case *(*uintptr)(to) == *(*uintptr)(from):
			case pointers&1 == 0:
				atomic.StoreUintptr((*uintptr)(to), *(*uintptr)(from))
			default: // with the collector's write barrier
				atomic.StorePointer((*unsafe.Pointer)(to), *(*unsafe.Pointer)(from))
			}
			step()
		}
	})
}

// newSlots returns n empty slots, allocated as the type that they hold.
func newSlots[K comparable, V any](n uint) unsafe.Pointer {
	if boxed[K, V]() {
		return unsafe.Pointer(&make([]*entry[K, V], n)[0])
	}
	return unsafe.Pointer(&make([]entry[K, V], n)[0])
}

// slot returns the address of slot i, which must be in range.
func (s *segment[K, V]) slot(i uint) unsafe.Pointer {
	return unsafe.Add(s.slots, uintptr(i)*slotBytes[K, V]())
}

// at returns the entry in slot i, to a caller that holds its stripe.
func (s *segment[K, V]) at(i uint) (e *entry[K, V]) {
	inline.Do1(func() {
		p := s.slot(i)
		if boxed[K, V]() {
			p = *(*unsafe.Pointer)(p)
		}
		e = (*entry[K, V])(p)
	})
	return e
}

// peek is at for a caller that holds no lock. It may return a copy in room, which
// means nothing until the stripe's version has been checked.
func (s *segment[K, V]) peek(i uint, room *entry[K, V]) (e *entry[K, V]) {
	inline.Do2(func() {
		if e = room; !boxed[K, V]() {
			s.pointers.load(unsafe.Pointer(room), s.slot(i), unsafe.Sizeof(*room))
		} else if box := atomic.LoadPointer((*unsafe.Pointer)(s.slot(i))); box != nil {
			e = (*entry[K, V])(box)
		}
		step()
	})
	return e
}

// put stores an entry in slot i, which the caller owns.
func (s *segment[K, V]) put(i uint, key K, value V) {
	inline.Do2(func() {
		if boxed[K, V]() {
			s.putBox(i, &entry[K, V]{value: value, key: key})
		} else {
			s.pointers.store(s.slot(i), unsafe.Pointer(&entry[K, V]{value: value, key: key}), slotBytes[K, V]())
		}
	})
}

func (s *segment[K, V]) putBox(i uint, box *entry[K, V]) {
	atomic.StorePointer((*unsafe.Pointer)(s.slot(i)), unsafe.Pointer(box))
	step()
}

// duplicate copies one slot that the caller owns to another.
func (s *segment[K, V]) duplicate(to, from uint) {
	if boxed[K, V]() {
		s.putBox(to, s.at(from))
	} else {
		s.pointers.store(s.slot(to), s.slot(from), slotBytes[K, V]())
	}
}

// wipe zeroes slot i, which the caller owns.
func (s *segment[K, V]) wipe(i uint) {
	inline.Do2(func() {
		if boxed[K, V]() {
			s.putBox(i, nil)
		} else {
			s.pointers.store(s.slot(i), unsafe.Pointer(new(entry[K, V])), slotBytes[K, V]())
		}
	})
}

// assign copies a slot, with plain stores, to slot i of a segment that no other
// goroutine can reach yet.
func (s *segment[K, V]) assign(i uint, slot unsafe.Pointer) {
	if boxed[K, V]() {
		*(**entry[K, V])(s.slot(i)) = *(**entry[K, V])(slot)
	} else {
		*(*entry[K, V])(s.slot(i)) = *(*entry[K, V])(slot)
	}
}
