package paged

import (
	"errors"
	"reflect"
	"unsafe"
)

// systemPage is the least unit in which an operating system maps memory.
const systemPage = 4 << 10

// A page is a slice, laid out as [reflect.SliceHeader] says, of elements whose type is known
// only to its Store. Reflection allocates, copies and clears it, so the collector sees its pointers.
type page struct {
	first    unsafe.Pointer
	len, cap int
}

var errNotProvided = errors.New("aviary: use of an element that has no page; is the table written to without a lock?")

func makePage(typ reflect.Type, n int) (p page) {
	p.slice(typ).Set(reflect.MakeSlice(reflect.SliceOf(typ), n, n))
	return p
}

// mapped returns a page whose memory the operating system has mapped.
func mapped(typ reflect.Type, n int) page {
	p := makePage(typ, n)
	p.touch(0, n, typ.Size())
	return p
}

func (p *page) at(i int, size uintptr) unsafe.Pointer {
	if i >= p.len {
		panic(errNotProvided)
	}
	return unsafe.Add(p.first, uintptr(i)*size)
}

// slice returns p as the slice that it is. Unlike reflect.SliceAt, it does not allocate.
func (p *page) slice(typ reflect.Type) reflect.Value {
	return reflect.NewAt(reflect.SliceOf(typ), unsafe.Pointer(p)).Elem()
}

// touch makes the operating system map the elements from lo up to hi, which must be zero.
func (p page) touch(lo, hi int, size uintptr) {
	bytes := unsafe.Slice((*byte)(p.first), hi*int(size))[lo*int(size):]
	for i := 0; i < len(bytes); i += systemPage {
		bytes[i] = 0
	}
	if len(bytes) > 0 {
		bytes[len(bytes)-1] = 0 // they need not start at a system page
	}
}
