// Package hitest plays the observer in tests of history independence: it reads
// a structure's raw memory, and compares distributions of layouts.
package hitest

import (
	"encoding/binary"
	"reflect"
	"unsafe"
)

// Dump returns every byte reachable from root, with padding, blank fields and
// the spare capacity of slices. Addresses are Go's choice, so each is replaced
// by whether it is nil. Functions are not followed, and Dump panics on a map,
// channel or interface, whose memory it cannot read.
func Dump[T any](root *T) []byte {
	d := dumper{seen: map[object]int{}}
	d.follow(object{unsafe.Pointer(root), reflect.TypeFor[T](), 1})
	return d.out
}

// An object is an array of n values of one type.
type object struct {
	at   unsafe.Pointer
	elem reflect.Type
	n    int
}

type dumper struct {
	out  []byte
	seen map[object]int // in order of discovery
}

func (d *dumper) follow(o object) {
	size := int(o.elem.Size())
	if o.at == nil || o.n*size == 0 {
		return
	}
	if number, ok := d.seen[o]; ok {
		d.out = binary.AppendUvarint(d.out, uint64(number))
		return
	}
	d.seen[o] = len(d.seen)
	start := len(d.out)
	d.out = append(d.out, unsafe.Slice((*byte)(o.at), o.n*size)...)
	for _, p := range appendPointers(nil, o.elem, 0) {
		for i := range o.n {
			offset := i*size + int(p.offset)
			d.pointer(unsafe.Add(o.at, offset), p.typ, start+offset)
		}
	}
}

// pointer masks the address in the value at p, which was copied to d.out[copied:],
// and follows it.
func (d *dumper) pointer(p unsafe.Pointer, t reflect.Type, copied int) {
	address := *(*unsafe.Pointer)(p)
	clear(d.out[copied : copied+int(unsafe.Sizeof(address))])
	if address != nil && t.Kind() != reflect.String {
		d.out[copied] = 1
	}
	switch t.Kind() {
	case reflect.Pointer:
		d.follow(object{address, t.Elem(), 1})
	case reflect.Slice:
		d.follow(object{address, t.Elem(), reflect.NewAt(t, p).Elem().Cap()})
	case reflect.String:
		d.out = append(d.out, *(*string)(p)...)
	case reflect.Func:
	default:
		if address == nil && t.Kind() == reflect.UnsafePointer { // as in an atomic.Pointer
			return
		}
		panic("hitest: cannot dump " + t.String())
	}
}

// A field is a value that begins with an address.
type field struct {
	offset uintptr
	typ    reflect.Type
}

func appendPointers(list []field, t reflect.Type, offset uintptr) []field {
	switch t.Kind() {
	case reflect.Struct:
		for f := range t.Fields() {
			list = appendPointers(list, f.Type, offset+f.Offset)
		}
	case reflect.Array:
		for _, f := range appendPointers(nil, t.Elem(), offset) {
			for i := range uintptr(t.Len()) {
				list = append(list, field{f.offset + i*t.Elem().Size(), f.typ})
			}
		}
	case reflect.Pointer, reflect.Slice, reflect.String, reflect.Func,
		reflect.Map, reflect.Chan, reflect.Interface, reflect.UnsafePointer:
		list = append(list, field{offset, t})
	}
	return list
}

// Padded is a key or value of which more than half is padding and blank fields.
// It is too large for registers, so Go copies it whole.
type Padded struct {
	Small [2]uint8
	Large uint32
	_     [5]uint8
}

// Dirty returns the nth Padded, with junk in every byte that == ignores.
func Dirty(n int, junk byte) (p Padded) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&p)), unsafe.Sizeof(p))
	for i := range bytes {
		bytes[i] = junk
	}
	p.Small, p.Large = [2]uint8{uint8(n % 3), 1}, uint32(n)
	return p
}
