package hashing

import (
	"reflect"
	"runtime"
	"strings"
	"unsafe"

	"github.com/aviary/aviary/internal/base/fields"
)

// A user's function may do anything with its argument, so all that the argument
// points to must be on the heap. Left to escape analysis, the mere chance of such a
// call would make Lookup(string(b)) allocate in every dictionary. So strings are
// hidden from the analysis, and copied to the heap when the call really happens.

// userKeys returns the Keys of a Function that calls user.
func userKeys[K comparable](user func(K) uint64) *Keys {
	if user == nil {
		panic("aviary: Config.Hash returned a nil function")
	}
	k := &Keys{user: *(*func())(unsafe.Pointer(&user))}
	if !isOurs(user) {
		k.strings = fields.Offsets(reflect.TypeFor[K](), reflect.String)
	}
	return k
}

// userOf returns the function that userKeys was given.
func userOf[K comparable](k *Keys) func(K) uint64 {
	return *(*func(K) uint64)(unsafe.Pointer(&k.user))
}

// callUser calls the user's function without making the strings in key escape.
func callUser[K comparable](k *Keys, key K) uint64 {
	escapePointers(key)
	lent := borrow(key)
	for _, offset := range k.strings {
		s := (*string)(unsafe.Add(unsafe.Pointer(&lent), offset))
		*s = heapCopy(*s)
	}
	return userOf[K](k)(lent)
}

// heapCopy must not be inlined, or the copy could be on the stack.
//
//go:noinline
func heapCopy(s string) string { return strings.Clone(s) }

// borrow returns v, hidden from escape analysis. The caller must see to it that no
// pointer in the result reaches the heap.
//
// Nothing between the two conversions can move the stack.
//
//go:nocheckptr
func borrow[T comparable](v T) T {
	address := uintptr(unsafe.Pointer(&v))
	hidden := **(**T)(unsafe.Pointer(&address))
	runtime.KeepAlive(&v)
	return hidden
}

// Func returns h.Hash as a function that isOurs knows. It must not be inlined, or
// each call would give the function other code.
//
//go:noinline
func Func[K comparable](h *Hasher[K]) func(K) uint64 {
	return func(key K) uint64 { return h.Hash(key) }
}

// isOurs reports whether f came from Func, and so keeps nothing. A wrong "no" costs
// only time, and a wrong "yes" would take another function with the same code.
func isOurs[K comparable](f func(K) uint64) bool {
	return reflect.ValueOf(f).Pointer() == reflect.ValueOf(Func[K](nil)).Pointer()
}

// XXH3 returns the Hasher that is XXH3 with a seed.
func XXH3[K ~string](seed uint64) *Hasher[K] {
	return &Hasher[K]{Function{key0: seed, method: byXXH3}}
}

// never is false, but the compiler does not know it.
var never bool
