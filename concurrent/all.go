package concurrent

import (
	"iter"
	"unsafe"
)

// All yields the entries, by the rules of [aviary.Dictionary], which here cover
// the changes that other goroutines make as well as the loop body's. It is not a
// snapshot: each key that is present throughout is yielded once, with the value
// that it had just before, and no key is yielded twice.
//
// All takes no lock, so the body may call any method and take any time.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.each(everyEntry, yield) }
}

// Keys yields the keys, by the rules of All.
func (m *Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) { m.each(everyEntry, func(key K, _ V) bool { return yield(key) }) }
}

// Values yields the values, by the rules of All.
func (m *Map[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) { m.each(everyEntry, func(_ K, value V) bool { return yield(value) }) }
}

// Sample yields min(n, Len) distinct entries, which each loop chooses afresh, and of which every
// entry is equally likely to be one. It takes time in proportion to n, unless m is nearly empty
// after deletions. It is a read, and the rules of All apply.
func (m *Map[K, V]) Sample(n int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.each(max(n, 0), yield) }
}

// everyEntry stands for the size of a sample in a loop over All.
const everyEntry = -1

// each yields a sample of n entries, or every one.
func (m *Map[K, V]) each(n int, yield func(K, V) bool) {
	c := m.core()
	if c == nil {
		return
	}
	t := c.table.Load()
	room, hasher, layout := newRoom[K, V](), t.hasher, t.era.layout
	c.each(n, &reader{
		peek:  func(slot unsafe.Pointer) { peek[K, V](layout, room, slot) },
		hash:  func() uint64 { return hashKept(&hasher, entryIn[K, V](room).key) },
		is:    func(slot unsafe.Pointer) bool { return entryIn[K, V](room).key == entryIn[K, V](slot).key },
		yield: func() bool { return yield(entryIn[K, V](room).key, entryIn[K, V](room).value) },
	})
}
