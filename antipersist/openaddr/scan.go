package openaddr

import (
	"encoding/binary"
	"iter"

	"github.com/aviary/aviary/internal/base/loops"
)

// To a loop, the cells are a plain list.
const cellsPart loops.Part = 0

// All yields every entry, by the rules of [aviary.Dictionary]. Unless the loop
// changes m, the order depends on the Config and the contents alone, so the first
// entries are no fair sample. Until the table doubles, adding a key moves only a
// few others in it.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.table().all(yield) }
}

func (t *table[K, V]) all(yield func(K, V) bool) {
	if t == nil || t.len == 0 {
		return
	}
	l := t.loops.Begin(cellsPart)
	defer t.loops.End(l)
	for c := next(t.marks, 0); c < len(t.marks) && l.Scanning(); c = next(t.marks, c+1) {
		if cellsPart.Pass(l, c) && !yield(t.entries[c].key, t.entries[c].value) {
			return
		}
	}
	l.Owed(func(p loops.Position) bool { return yield(t.entries[p.Index].key, t.entries[p.Index].value) })
}

// next returns the first cell from c on that is occupied, or one past the last.
func next(marks []uint8, c int) int {
	for c+8 <= len(marks) && binary.NativeEndian.Uint64(marks[c:]) == 0 {
		c += 8
	}
	for c < len(marks) && marks[c] == 0 {
		c++
	}
	return c
}

// positions yields those of the cells that are occupied.
func positions(marks []uint8) iter.Seq[loops.Position] {
	return func(yield func(loops.Position) bool) {
		for c := next(marks, 0); c < len(marks) && yield(cellsPart.At(c)); c = next(marks, c+1) {
		}
	}
}
