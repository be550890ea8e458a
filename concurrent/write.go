package concurrent

import (
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// Insert sets the value of key and returns what it held. It takes constant
// amortized time; the longest that it works is to copy one segment.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.writable()
	if nan.Is(key) {
		t.era.addNaN(key, value)
		return old, false
	}
	hash := t.hashKept(key)
	h := m.acquire(t, hash, key)
	if h.entry != nil {
		old = h.entry.value
	}
	h.set(hash, key, value)
	h.release(hash)
	return old, h.entry != nil
}

// LookupOrInsert returns the value of key and true if it is present, at the cost
// of a Lookup. Otherwise it inserts value, and returns that and false.
func (m *Map[K, V]) LookupOrInsert(key K, value V) (actual V, found bool) {
	if actual, found = m.Lookup(key); found {
		return actual, true
	}
	t := m.writable()
	if nan.Is(key) {
		t.era.addNaN(key, value)
		return value, false
	}
	hash := t.hashKept(key)
	h := m.acquire(t, hash, key)
	if h.entry != nil {
		value = h.entry.value
	} else {
		h.set(hash, key, value)
	}
	h.release(hash)
	return value, h.entry != nil
}

// Delete removes key and returns what it held. It leaves no tombstone. If the key
// is absent it usually takes no lock.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table.Load()
	if nan.Is(key) || t == nil {
		return old, false
	}
	hash := t.hash(key)
	if t.segmentOf(hash).lacks(hash) {
		return old, false
	}
	h := m.find(t, hash, key)
	if h.entry != nil {
		old = h.entry.value
		h.remove(hash)
	}
	h.release(hash)
	return old, h.entry != nil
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
// While f runs, a 64th of the keys in one segment are locked. Other goroutines'
// writes to those wait, as does an insertion that has to move one of them. If the
// segment has to grow, or Shrink is called, more writers wait behind that. Readers
// never wait for f.
//
// So f may call Lookup, Get, Contains, Len, All, Stats and Clone, and sees key as it
// was. It must not change m, nor wait for a goroutine that does: either may deadlock.
func (m *Map[K, V]) Compute(key K, f func(old V, ok bool) (value V, keep bool)) (value V, kept bool) {
	var old, zero V
	t := m.writable()
	if nan.Is(key) {
		if value, kept = f(zero, false); !kept {
			return zero, false
		}
		t.era.addNaN(key, value)
		return value, true
	}

	// Room is found first, since looking for it means letting go of the lock.
	hash := t.hashKept(key)
	h := m.acquire(t, hash, key)
	defer func() {
		if h.entry == nil && !kept && h.slot != inOverflow {
			h.segment.retag(h.slot, engine.Reserved, tags.Empty)
		}
		h.release(hash)
	}()
	if h.entry != nil {
		old = h.entry.value
	}
	if value, kept = f(old, h.entry != nil); kept {
		h.set(hash, key, value)
		return value, true
	}
	if h.entry != nil {
		h.remove(hash)
	}
	return zero, false
}

// writable returns m's table, making it if m is the zero value.
func (m *Map[K, V]) writable() (t *table[K, V]) {
	inline.Do1(func() {
		if t = m.table.Load(); t == nil {
			t = m.start(hashing.Source[K]{}, 0)
		}
	})
	return t
}
