package cuckoo

import (
	"github.com/aviary/aviary/internal/nan"
	"github.com/aviary/aviary/internal/tags"
)

// This file has each operation in its general form, overflow and growth included.

// find returns the slot of key or nil, and its index among the segment's slots
// followed by its overflow area.
func (d *directory[K, V]) find(hash uint64, key K) (*slot[K, V], uint) {
	t, tag := d.tableOf(hash), tagOf(hash)
	b := t.first(hash)
	for range 2 {
		for match := t.word(b).MatchPattern(tag); match != 0; match = match.Rest() {
			if s := t.slot(b, match.First()); d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key {
				return s, b*bucketSlots + match.First()
			}
		}
		b = t.other(b, tag)
	}
	if d.overflowed != 0 {
		if i := t.segment.overflowIndex(hash, key); i >= 0 {
			return &t.segment.overflow[i].slot, uint(t.segment.size() + i)
		}
	}
	return nil, 0
}

// lookup is kept out of line so that its callers' common paths stay short.
//
//go:noinline
func (d *directory[K, V]) lookup(hash uint64, key K) (value V, ok bool) {
	if s, _ := d.find(hash, key); s != nil {
		return s.value, true
	}
	return value, false
}

func (d *directory[K, V]) insert(hash uint64, key K, value V) (old V, replaced bool) {
	if s, _ := d.find(hash, key); s != nil {
		old, s.key, s.value = s.value, key, value
		return old, true
	}
	d.add(hash, key, value)
	return old, false
}

// add stores a key that is absent.
func (d *directory[K, V]) add(hash uint64, key K, value V) {
	if nan.Is(key) {
		d.nans.Add(key, value)
		return
	}
	e := slot[K, V]{value, key}
	if s := d.tableOf(hash).segment; s.putIfVacant(hash, &e) {
		d.len++
	} else {
		d.addToFull(s, hash, &e)
	}
}

// addToFull stores a key that is absent, and whose buckets in s are both full.
func (d *directory[K, V]) addToFull(s *segment[K, V], hash uint64, e *slot[K, V]) {
	d.loops.BeforeMove()
	switch {
	case (d.len < d.reserved || !s.crowded()) && s.putByEvicting(hash, e):
		d.len++
	case s.sparse():
		s.putInOverflow(hash, e)
		d.overflowed++
		d.len++
	default:
		d.grow(s)
		d.add(hash, e.key, e.value)
	}
}

func (d *directory[K, V]) delete(hash uint64, key K) (old V, deleted bool) {
	e, i := d.find(hash, key)
	if e == nil {
		return old, false
	}
	old = e.value
	s := d.tableOf(hash).segment
	if i < uint(s.size()) {
		d.vacate(&s.table, i/bucketSlots, i%bucketSlots)
		return old, true
	}
	d.loops.BeforeMove()
	last := len(s.overflow) - 1
	s.overflow[i-uint(s.size())] = s.overflow[last]
	s.overflow[last] = entry[K, V]{}
	s.overflow = s.overflow[:last]
	d.overflowed--
	d.len--
	d.shuffles++
	return old, true
}

// vacate removes the entry in slot i of bucket b.
func (d *directory[K, V]) vacate(t *table[K, V], b, i uint) {
	*t.slot(b, i) = slot[K, V]{}
	*t.word(b) &^= tags.Word(0xff) << (i * 8)
	t.segment.len--
	d.len--
	d.shuffles++
}
