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

// setUser makes h call a user's function.
func (h *Hasher[K]) setUser(user func(K) uint64) {
	h.method, h.user, h.lend = byUser, user, user
	offsets := fields.Strings(reflect.TypeFor[K]())
	if len(offsets) == 0 || isOurs(user) {
		return
	}
	h.lend = func(key K) uint64 {
		for _, offset := range offsets {
			s := (*string)(unsafe.Add(unsafe.Pointer(&key), offset))
			*s = heapCopy(*s)
		}
		return user(key)
	}
}

// callUser calls the user's function without making the strings in key escape.
func (h *Hasher[K]) callUser(key K) uint64 {
	escapePointers(key)
	return h.lend(borrow(key))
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
	return &Hasher[K]{Params: Params{key0: seed, method: byXXH3}}
}

// never is false, but the compiler does not know it.
var never bool
