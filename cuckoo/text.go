package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/cpu"
)

// The runtime compares strings in a loop over their length. When lengths vary,
// the mispredicted exit from that loop is a third of the cost of a lookup, so
// the hot paths compare keys by
//
//	d.shortText(a, b) && sameText(a, b) || *a == *b
//
// which is too much to inline as one function. For keys of any other size than a
// string's, it compiles to the plain comparison.

// isText reports whether K is a string type.
func (d *directory[K, V]) isText() bool {
	var key K
	return unsafe.Sizeof(key) == unsafe.Sizeof("") && d.text
}

// shortText reports whether a and b are strings of one length from 8 to 32.
func (d *directory[K, V]) shortText(a, b *K) bool {
	return cpu.UnalignedLoads && unsafe.Sizeof(*a) == unsafe.Sizeof("") && d.text &&
		len(*(*string)(unsafe.Pointer(a))) == len(*(*string)(unsafe.Pointer(b))) &&
		uint(len(*(*string)(unsafe.Pointer(b)))-8) <= 32-8
}

// sameText compares such strings by four overlapping words that cover them.
func sameText[K comparable](a, b *K) bool {
	p := unsafe.Pointer(unsafe.StringData(*(*string)(unsafe.Pointer(a))))
	q := unsafe.Pointer(unsafe.StringData(*(*string)(unsafe.Pointer(b))))
	last := len(*(*string)(unsafe.Pointer(b))) - 8
	third := (last + 2) * 11 >> 5 // a third of last, rounded up
	return (*(*uint64)(p)^*(*uint64)(q))|
		(*(*uint64)(unsafe.Add(p, third))^*(*uint64)(unsafe.Add(q, third)))|
		(*(*uint64)(unsafe.Add(p, last-third))^*(*uint64)(unsafe.Add(q, last-third)))|
		(*(*uint64)(unsafe.Add(p, last))^*(*uint64)(unsafe.Add(q, last))) == 0
}
