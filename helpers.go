package aviary

import "iter"

// Keys yields the keys of d, in the order and by the rules of its All.
func Keys[K comparable, V any](d Dictionary[K, V]) iter.Seq[K] {
	return func(yield func(K) bool) {
		for key := range d.All() {
			if !yield(key) {
				return
			}
		}
	}
}

// Values yields the values of d, in the order and by the rules of its All.
func Values[K comparable, V any](d Dictionary[K, V]) iter.Seq[V] {
	return func(yield func(V) bool) {
		for _, value := range d.All() {
			if !yield(value) {
				return
			}
		}
	}
}

// Copy inserts every entry of src into dst, overwriting the keys they share.
func Copy[K comparable, V any](dst, src Dictionary[K, V]) {
	for key, value := range src.All() {
		dst.Insert(key, value)
	}
}

// Equal reports whether a and b hold the same entries, comparing values with
// ==. As with [maps.Equal], a dictionary with a NaN key equals none.
func Equal[K, V comparable](a, b Dictionary[K, V]) bool {
	return EqualFunc(a, b, func(x, y V) bool { return x == y })
}

// EqualFunc is like [Equal], but compares values with eq.
func EqualFunc[K comparable, V1, V2 any](a Dictionary[K, V1], b Dictionary[K, V2], eq func(V1, V2) bool) bool {
	if a.Len() != b.Len() {
		return false
	}
	for key, value := range a.All() {
		if other, ok := b.Lookup(key); !ok || !eq(value, other) {
			return false
		}
	}
	return true
}

// DeleteFunc deletes the entries of d for which del returns true.
func DeleteFunc[K comparable, V any](d Dictionary[K, V], del func(K, V) bool) {
	for key, value := range d.All() {
		if del(key, value) {
			d.Delete(key)
		}
	}
}
