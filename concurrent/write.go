package concurrent

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/nan"
)

// Insert sets the value of key and returns what it held. It takes constant
// amortized time; the longest that it works is to copy one segment.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	h := m.acquire(key)
	if h.found != nil {
		old = entryIn[K, V](h.found).value
	}
	set(h, key, value)
	return old, h.found != nil
}

// LookupOrInsert returns the value of key and true if it is present, at the cost
// of a Lookup. Otherwise it inserts value, and returns that and false.
func (m *Map[K, V]) LookupOrInsert(key K, value V) (actual V, found bool) {
	return m.LookupOrCompute(key, func() V { return value })
}

// LookupOrCompute is LookupOrInsert, but calls f for the value, and only if key is absent. Of
// several callers with one key, one calls f and the rest get its value. If key is present it
// takes no lock. The rules of [Map.Compute] bind f.
func (m *Map[K, V]) LookupOrCompute(key K, f func() V) (actual V, found bool) {
	if actual, found = m.Lookup(key); found {
		return actual, true
	}
	h := m.acquire(key)
	defer h.abandon()
	if h.found != nil {
		return entryIn[K, V](h.found).value, true
	}
	actual = f()
	set(h, key, actual)
	h = hold{}
	return actual, false
}

// Delete removes key and returns what it held. It leaves no tombstone. If the key
// is absent it usually takes no lock.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	c := m.core()
	if nan.Is(key) || c == nil {
		return old, false
	}
	t := c.table.Load()
	h := c.seek(t, hashOf(&t.hasher, key), func(slot unsafe.Pointer) bool { return entryIn[K, V](slot).key == key })
	if h.found == nil {
		return old, false
	}
	old = entryIn[K, V](h.found).value
	h.remove()
	return old, true
}

// Update atomically sets the value of key to what f returns, given what key holds
// now. It is [Map.Compute] for an f that always keeps its result, and the same rules
// bind f.
func (m *Map[K, V]) Update(key K, f func(old V, ok bool) V) {
	m.Compute(key, func(old V, ok bool) (V, bool) { return f(old, ok), true })
}

// Compute atomically sets key to f's result, or removes it if keep is false. It
// returns the value that it stored and true, or the zero value and false.
//
// Compute calls f once, on the caller's goroutine, with what key holds now. If f
// panics or calls [runtime.Goexit], nothing changes and no lock stays held.
//
// While f runs, a 64th of the keys in one segment are locked, or an eighth of a Map that has
// only 16 slots. Other goroutines' writes to those wait, as does an insertion that has to
// move one of them. If the segment has to grow, or Shrink is called, more writers wait behind
// that. Readers never wait for f, and nor does [Map.Clear].
//
// So f may call Lookup, Get, Contains, Len, All, Stats and Clone, and sees key as it
// was. It must not change m, nor wait for a goroutine that does: either may deadlock.
func (m *Map[K, V]) Compute(key K, f func(old V, ok bool) (value V, keep bool)) (value V, kept bool) {
	h := m.acquire(key) // room is found first, since looking for it means letting go of the lock
	defer h.abandon()
	var old V
	if h.found != nil {
		old = entryIn[K, V](h.found).value
	}
	if result, keep := f(old, h.found != nil); keep {
		set(h, key, result)
		h, value, kept = hold{}, result, true
	} else if h.found != nil {
		h.remove()
		h = hold{}
	}
	return value, kept
}

// acquire is [core.acquire] for a key.
func (m *Map[K, V]) acquire(key K) hold {
	lost, c := nan.Is(key), m.core()
	if c == nil {
		c = m.writable()
	}
	t := c.table.Load()
	if lost {
		return hold{segment: t.directory[0], slot: amongNaNs}
	}
	return c.acquire(t, hashKept(&t.hasher, key), func(slot unsafe.Pointer) bool { return entryIn[K, V](slot).key == key })
}

// set is [hold.set] for an entry.
func set[K comparable, V any](h hold, key K, value V) {
	inline.Do1(func() {
		if boxed[K, V]() {
			box := &entry[K, V]{value: value, key: key}
			h.set(unsafe.Pointer(&box))
		} else {
			h.set(unsafe.Pointer(&entry[K, V]{value: value, key: key}))
		}
	})
}
