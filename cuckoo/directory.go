package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/cursor"
	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/nan"
)

// A directory is the whole of a Map: its segments, found by their prefixes.
type directory[K comparable, V any] struct {
	// tables has a length that is a power of two. A segment's table is at every
	// index that ends in its prefix.
	tables []table[K, V]
	hasher hashing.Hasher[K]

	len        int  // entries in all segments
	overflowed int  // those of them that are in overflow areas
	version    uint // changes whenever an entry is added, removed or moved
	reserved   int  // the capacity promised

	nans  nan.List[K, V]
	loops cursor.Loops[K, V]
}

func newDirectory[K comparable, V any](source hashing.Source[K], n int) *directory[K, V] {
	d := &directory[K, V]{hasher: source.Draw(0)}
	d.allocate(n)
	return d
}

// tableOf returns the table in which a hash belongs.
func (d *directory[K, V]) tableOf(hash uint64) *table[K, V] {
	i := uintptr(hash>>bucketBits) & uintptr(len(d.tables)-1)
	return (*table[K, V])(unsafe.Add(unsafe.Pointer(unsafe.SliceData(d.tables)), i*unsafe.Sizeof(d.tables[0])))
}

// segments yields each segment once.
func (d *directory[K, V]) segments(yield func(*segment[K, V]) bool) {
	for i := range d.tables {
		if s := d.tables[i].segment; int(s.prefix) == i && !yield(s) {
			return
		}
	}
}

// install points the directory at s, doubling it if need be.
func (d *directory[K, V]) install(s *segment[K, V]) {
	for len(d.tables) < 1<<s.depth {
		d.tables = append(d.tables[:len(d.tables):len(d.tables)], d.tables...)
	}
	for i := int(s.prefix); i < len(d.tables); i += 1 << s.depth {
		d.tables[i] = s.table
	}
	d.overflowed += len(s.overflow)
}

// find returns the slot of key, or nil.
func (d *directory[K, V]) find(hash uint64, key K) *slot[K, V] {
	t, tag := d.tableOf(hash), tagOf(hash)
	b := t.first(hash)
	for range 2 {
		for match := t.word(b).Match(tag); match != 0; match = match.Rest() {
			if s := t.slot(b, match.First()); s.key == key {
				return s
			}
		}
		b = t.other(b, tag)
	}
	if d.overflowed != 0 {
		return t.segment.findOverflow(hash, key)
	}
	return nil
}

// insertSlow is Insert for a key that is in neither of its buckets.
func (d *directory[K, V]) insertSlow(hash uint64, key K, value V) (old V, replaced bool) {
	if d.overflowed != 0 {
		if s := d.tableOf(hash).segment.findOverflow(hash, key); s != nil {
			old, s.key, s.value = s.value, key, value
			return old, true
		}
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
	d.version++
	e := slot[K, V]{value, key}
	for s := d.tableOf(hash).segment; !s.putIfVacant(hash, &e); s = d.tableOf(hash).segment {
		d.loops.BeforeMove()
		if (d.len < d.reserved || !s.crowded()) && s.putByEvicting(hash, &e) {
			break
		}
		if s.sparse() {
			s.overflow = append(s.overflow, entry[K, V]{e, hash})
			d.overflowed++
			break
		}
		d.grow(s)
	}
	d.len++
}

func (d *directory[K, V]) deleteOverflow(s *segment[K, V], hash uint64, key K) (old V, deleted bool) {
	i, last := s.overflowIndex(hash, key), len(s.overflow)-1
	if i < 0 {
		return old, false
	}
	d.loops.BeforeMove()
	old = s.overflow[i].value
	s.overflow[i] = s.overflow[last]
	s.overflow[last] = entry[K, V]{}
	s.overflow = s.overflow[:last]
	d.overflowed--
	d.len--
	d.version++
	return old, true
}

// scan is a [cursor.Scan]. A position is a segment's prefix in the high half,
// and in the low half an index into its slots followed by its overflow area.
func (d *directory[K, V]) scan(c *cursor.Cursor, yield func(K, V) bool) {
	for prefix, from := c.Next>>32, uint(uint32(c.Next)); prefix < uint64(len(d.tables)); prefix, from = prefix+1, 0 {
		s := d.tables[prefix].segment
		if uint64(s.prefix) != prefix {
			continue
		}
		words, slots := s.allWords(), s.allSlots()
		for ; from < uint(len(slots)); from++ {
			if words[from/bucketSlots].At(from) == 0 {
				continue
			}
			c.Next = prefix<<32 | uint64(from+1)
			if e := &slots[from]; !yield(e.key, e.value) || c.Detached {
				return
			}
		}
		for i := int(from) - len(slots); i < len(s.overflow); i++ {
			c.Next = prefix<<32 | uint64(len(slots)+i+1)
			if e := &s.overflow[i]; !yield(e.key, e.value) || c.Detached {
				return
			}
		}
	}
}

func (d *directory[K, V]) clear() {
	d.loops.Cleared()
	d.nans.Clear()
	for s := range d.segments {
		s.clear()
	}
	d.len, d.overflowed = 0, 0
	d.version++
}

func (d *directory[K, V]) clone() *directory[K, V] {
	c := &directory[K, V]{
		tables: make([]table[K, V], len(d.tables)),
		hasher: d.hasher, len: d.len, reserved: d.reserved, nans: d.nans,
	}
	for s := range d.segments {
		c.install(s.clone())
	}
	return c
}
