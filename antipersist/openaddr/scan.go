package openaddr

import (
	"encoding/binary"
	"iter"

	"github.com/aviary/aviary/internal/base/loops"
)

// To a loop, the cells are a plain list.
const cells loops.Part = 0

// All yields every entry, by the rules of [aviary.Dictionary]. Unless the loop
// changes m, the order depends on the Config and the contents alone, so the first
// entries are no fair sample. Until the table doubles, adding a key moves only a
// few others in it. Doubling inside a loop copies the keys yet to be visited.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	if m.Len() == 0 {
		return
	}
	l := m.loops.Begin(cells)
	defer m.loops.End(l)
	for c := m.next(0); c < len(m.marks) && l.Scanning(); c = m.next(c + 1) {
		if cells.Pass(l, c) && !yield(m.entries[c].key, m.entries[c].value) {
			return
		}
	}
	for p := range l.Owed {
		if e := &m.entries[p.Index]; !yield(e.key, e.value) {
			return
		}
	}
	loops.Rest(l, m.Lookup, yield)
}

// next returns the first cell from c on that is occupied, or one past the last.
func (t *table[K, V]) next(c int) int {
	for c+8 <= len(t.marks) && binary.NativeEndian.Uint64(t.marks[c:]) == 0 {
		c += 8
	}
	for c < len(t.marks) && t.marks[c] == 0 {
		c++
	}
	return c
}

// detach must precede a rebuild.
func (m *Map[K, V]) detach() {
	if m.loops.Running() {
		loops.Detach(&m.loops, func(yield func(loops.Position, K) bool) {
			for c := m.next(0); c < len(m.marks) && yield(cells.At(c), m.entries[c].key); c = m.next(c + 1) {
			}
		})
	}
}
