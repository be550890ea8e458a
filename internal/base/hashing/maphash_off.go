//go:build purego

package hashing

import "unique"

// SoundComparable reports whether maphash.Comparable may be used. Its version
// for the purego tag in Go 1.26 panics on a nil interface and hashes blank fields.
const SoundComparable = false

// escapePointers makes the compiler put on the heap whatever key points to, unless
// its only pointers are strings. Make has to, since it keeps all of its argument but
// the strings, which it copies. Under this tag Comparable lets those escape too.
func escapePointers[K comparable](key K) {
	if never {
		unique.Make(key)
	}
}
