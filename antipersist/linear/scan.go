package linear

import (
	"iter"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/inline"
)

// All yields every entry, by the rules of [aviary.Dictionary], in order of hash and
// then of key. That order depends on the Seed, the Hash and the contents alone: not
// on Capacity, Load or the architecture. Every later release will keep it.
//
// A loop writes nothing to m. It remembers only the last key that it yielded, and yields a
// new entry if that comes later in the order. So that it ends, once it has seen the Map double
// or has yielded twice what the Map had, it copies the hashes that remain, and keeps to those.
//
// The first key is no way to choose a victim for a cache: the survivors' hashes
// would draw ever closer together, and their runs grow ever longer.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.table().all(yield) }
}

func (t *table[K, V]) all(yield func(K, V) bool) {
	if t == nil {
		return
	}
	limit, yielded := 2*t.len+window, 0
	for block := t.census.next(0); block != none; block = t.census.next(block + 1) {
		if len(t.marks) > cachedSlots {
			t.prefetch(block + 2)
		}
		lo, hi := t.scale.extent(block)
		for i := t.start(lo); ; {
			if i = t.next(i, hi); i == none {
				break
			}
			slot, points := t.marks.slot(i), t.scale.points
			key := t.entries[slot].key
			if !yield(key, t.entries[slot].value) {
				return
			}
			if yielded++; max(yielded, t.len) > limit {
				t.finish(key, yield)
				return
			}
			if t.scale.points == points && t.marks[slot] != vacant && t.entries[slot].key == key {
				i++
				continue
			}
			hash := t.hasher.HashKept(key)
			block, i = t.scale.block(hash), t.after(key, hash)
			_, hi = t.scale.extent(block)
		}
	}
}

// finish yields the entries after last whose hashes t has now.
func (t *table[K, V]) finish(last K, yield func(K, V) bool) {
	hashes, from := make([]uint64, 0, t.len), t.hasher.HashKept(last)
	defer func() { clear(hashes) }()
	for slot, mark := range t.marks {
		if mark != vacant {
			hashes = append(hashes, t.hasher.HashKept(t.entries[slot].key))
		}
	}
	var keys []K
	for _, hash := range distinctFrom(hashes, from) {
		point := t.scale.point(hash)
		for i := t.start(point); t.reachAt(t.marks.slot(i)) == reach(point, i); i++ {
			key := t.entries[t.marks.slot(i)].key
			if t.hasher.HashKept(key) == hash && (hash != from || t.rules.Order.Less(&last, &key)) {
				keys = append(keys, key)
			}
		}
		last = *new(K) // which a paused loop must not keep alive
		for _, key := range keys {
			if i, found := t.search(key, hash, home(t.scale.point(hash))); found && !yield(t.entries[t.marks.slot(i)].key, t.entries[t.marks.slot(i)].value) {
				clear(keys)
				return
			}
		}
		clear(keys)
		keys = keys[:0]
	}
}

// distinctFrom sorts hashes, and returns the distinct ones that are at least from.
func distinctFrom(hashes []uint64, from uint64) []uint64 {
	slices.Sort(hashes)
	i, _ := slices.BinarySearch(hashes, from)
	return slices.Compact(hashes[i:])
}

// cachedSlots is the size above which a loop gains by prefetching.
const cachedSlots = 1 << 15

// prefetch starts to fetch the homes of a block. No processor could predict where the
// next block lies. A number past the last block counts from the first.
func (t *table[K, V]) prefetch(block int) {
	lo, hi := t.scale.extent(block)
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
	i, found := t.search(key, hash, home(t.scale.point(hash)))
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
