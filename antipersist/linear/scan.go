package linear

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/inline"
)

// All yields every entry, by the rules of [aviary.Dictionary], in order of hash and
// then of key. That order depends on the Seed, the Hash and the contents alone: not
// on Capacity, Load or the architecture. Every later release will keep it.
//
// A loop remembers only the last key that it yielded. It writes nothing to m and
// copies nothing, whatever its body does, and it yields a new entry if that comes
// later in the order.
//
// The first key is no way to choose a victim for a cache: the survivors' hashes
// would draw ever closer together, and their runs grow ever longer.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	if !m.made() {
		return
	}
	for block := m.census.next(0); block != none; block = m.census.next(block + 1) {
		if len(m.marks) > cachedSlots {
			m.prefetch(block + 2)
		}
		lo, hi := m.extent(block)
		for i := m.start(lo); ; {
			if i = m.next(i, hi); i == none {
				break
			}
			slot, points := m.marks.slot(i), m.points
			key := m.entries[slot].key
			if !yield(key, m.entries[slot].value) {
				return
			}
			if m.points == points && m.marks[slot] != vacant && m.entries[slot].key == key {
				i++
				continue
			}
			hash := m.hasher.HashKept(key)
			block, i = m.block(hash), m.after(key, hash)
			_, hi = m.extent(block)
		}
	}
}

// cachedSlots is the size above which a loop gains by prefetching.
const cachedSlots = 1 << 15

// prefetch starts to fetch the homes of a block. No processor could predict where the
// next block lies. A number past the last block counts from the first.
func (t *table[K, V]) prefetch(block int) {
	lo, hi := t.extent(block)
	lines := [2 + 1<<blockBits/4]unsafe.Pointer{unsafe.Pointer(&t.marks[home(lo)]), unsafe.Pointer(&t.marks[home(hi)])}
	n, step := 2, max(cpu.LineBytes/max(int(unsafe.Sizeof(t.entries[0])), 1), 1)
	for slot := home(lo); slot < home(hi)+step && slot < len(t.entries) && n < len(lines); slot += step {
		lines[n] = unsafe.Pointer(&t.entries[slot])
		n++
	}
	cpu.Prefetch(lines[:n])
}

// start returns the first index that is past every entry with a lesser point.
func (t *table[K, V]) start(point uint64) int {
	return gallop(home(point), home(point)+len(t.marks), func(i int) bool {
		return t.reachAt(t.marks.slot(i)) > reach(point, i)
	})
}

// after returns the first index that is past key, or past where it belongs.
func (t *table[K, V]) after(key K, hash uint64) int {
	i, found := t.search(key, hash, home(t.point(hash)))
	if found {
		i++
	}
	return i
}

// next returns the index of the first entry from index i on, or none unless its
// point is below hi.
func (t *table[K, V]) next(i int, hi uint64) (index int) {
	inline.Do2(func() {
		index = none
		occupied := t.marks.read(i).occupied()
		for ; occupied == 0; occupied = t.marks.read(i).occupied() {
			if i += window; uint64(i)*perSlot >= hi {
				return
			}
		}
		if i += occupied.first(); uint64(i+1)*perSlot-t.reachAt(t.marks.slot(i)) < hi {
			index = i
		}
	})
	return index
}
