package linear

import (
	"math"
	"slices"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/history/canon"
)

// Map is a strongly history-independent [aviary.Dictionary]. Make one with [New]
// or [NewWith]. A nil pointer and the zero value read as empty, and Insert
// panics on them. Like a built-in map, a Map is a reference: a copy shares its entries.
type Map[K comparable, V any] struct {
	_ [0]func() // Maps are not comparable
	t *table[K, V]
}

// This instantiation also lets users' packages inline the internal helpers.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// Stats describes a [Map]. Like the rest of it, they depend on the Config and
// the contents alone.
type Stats struct {
	Len   int // entries
	Slots int // slots, vacant or not
	Bytes int // memory held, without what keys and values point to
}

// table returns m's table, or nil if m is nil or the zero value. That cannot make itself
// on first use: once empty again, it would show that it had been used.
func (m *Map[K, V]) table() *table[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

// Lookup returns the value of key, in constant expected time.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil {
		return value, false
	}
	var hash uint64
	if t.hasher.Inline() {
		hash = t.hasher.HashInline(key)
	} else if t.len == 0 {
		return value, false
	} else {
		hash = t.hasher.Hash(key)
	}
	point := t.scale.point(hash)
	i := home(point)
	have, want := t.marks.whole(i), wanted(point)
	for match := have.match(want); match != 0; match = match.rest() {
		t.touch(i)
		if e := &t.entries[i+match.first()]; e.key == key {
			return e.value, true
		}
	}
	if have.endsBelow(want) {
		return value, false
	}
	if i, ok = t.search(key, hash, i+window); ok {
		value = t.entries[t.marks.slot(i)].value
	}
	return value, ok
}

// Insert sets the value of key and returns what it held. It takes constant
// expected time, or linear time at a resize point.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.table()
	if t == nil {
		panic("linear: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := t.hashKept(key)
	t.touch(home(t.scale.point(hash)))
	if t.len < t.band.Hi && t.placeNear(entry[K, V]{value, key}, hash) {
		t.len++
		return old, false
	}
	return t.insert(key, value, hash)
}

// insert is Insert for the cases that one window does not settle.
func (t *table[K, V]) insert(key K, value V, hash uint64) (old V, replaced bool) {
	i, found := t.find(key, hash, t.scale.point(hash))
	if found {
		slot := t.marks.slot(i)
		old = t.entries[slot].value
		t.store(slot, entry[K, V]{value, key})
		return old, true
	}
	if t.len == t.band.Hi {
		t.resize(t.len+1, none, &entry[K, V]{value, key})
	} else {
		t.place(entry[K, V]{value, key}, hash, i)
	}
	t.len++
	return old, false
}

// Delete removes key and returns what it held. It takes constant expected time,
// or linear time at a resize point.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil || t.len == 0 {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := t.hash(key)
	point := t.scale.point(hash)
	have, near := t.marks.whole(home(point)), t.window(home(point))
	if match := have.match(wanted(point)); match != 0 && t.len > t.band.Lo {
		t.touch(home(point))
		i, stop := match.first(), have.anchored()&^slots(match.through())
		if stop != 0 && near[i&(window-1)].key == key {
			old = near[i&(window-1)].value
			t.marks.setWhole(home(point), have.without(match, stop))
			for ; i+1 < stop.first(); i++ {
				near[i&(window-1)] = near[(i+1)&(window-1)]
			}
			near[i&(window-1)] = entry[K, V]{}
			t.census.remove(t.scale.block(hash))
			t.len--
			t.scrub(near)
			return old, true
		}
	}
	return t.delete(key, hash)
}

// delete is Delete for the cases that one window does not settle.
func (t *table[K, V]) delete(key K, hash uint64) (old V, deleted bool) {
	i, found := t.find(key, hash, t.scale.point(hash))
	if !found {
		return old, false
	}
	i = t.marks.slot(i)
	old = t.entries[i].value
	if t.len == t.band.Lo {
		t.resize(t.len-1, i, nil)
	} else {
		t.remove(hash, i)
	}
	t.len--
	return old, true
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	t := m.table()
	if t == nil {
		return 0
	}
	return t.len
}

// Clear wipes every entry and returns m to the state it had when new, in time
// linear in its size. It allocates only if m had grown.
func (m *Map[K, V]) Clear() {
	t := m.table()
	if t == nil || t.len == 0 {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t.wipe()
	t.len = 0
	if t.band.Lo != 0 {
		t.resize(0, none, nil)
	}
}

// Clone returns a copy of m with the same seed, in linear time. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	t := m.table()
	if t == nil {
		return nil
	}
	c := new(*t)
	c.marks, c.entries = canon.Copy(t.marks), canon.Copy(t.entries)
	c.census = census{canon.Copy(t.census.counts), canon.Copy(t.census.nonempty)}
	canon.Scrub(c)
	return &Map[K, V]{t: c}
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	t := m.table()
	if t == nil {
		return Stats{}
	}
	return Stats{
		Len:   t.len,
		Slots: len(t.marks),
		Bytes: int(unsafe.Sizeof(*t)) + len(t.marks)*int(1+unsafe.Sizeof(entry[K, V]{})) +
			4*len(t.census.counts) + 8*len(t.census.nonempty),
	}
}

// resize moves to a table of the size for n entries. It leaves out the entry in
// slot omit, which may be none, and adds extra, which may be nil. If the user's hash
// panics, t stays as it was.
func (t *table[K, V]) resize(n, omit int, extra *entry[K, V]) {
	band, other := t.sizes.For(n), *t
	other.allocate(max(int(math.Ceil(float64(band.Size)/t.load)), 1))
	defer other.wipe() // the old table, or after a panic the new one
	add := func(e *entry[K, V]) {
		hash := other.hashKept(e.key)
		if !other.placeNear(*e, hash) {
			i, _ := other.find(e.key, hash, other.scale.point(hash))
			other.place(*e, hash, i)
		}
	}
	if t.len > 0 {
		// Start between runs, so that each entry comes after those that it follows.
		first := slices.Index(t.marks, vacant)
		for i := first; i < first+len(t.marks); i++ {
			if slot := t.marks.slot(i); t.marks[slot] != vacant && slot != omit {
				add(&t.entries[slot])
			}
		}
	}
	if extra != nil {
		add(extra)
	}
	other.band = band
	*t, other = other, *t
	canon.Scrub(t)
}
