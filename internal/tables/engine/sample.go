package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// Sample yields the slots of up to n entries, chosen at random. A nil t is empty.
func (t *Table) Sample(n int, yield func(slot unsafe.Pointer) bool) {
	if t.Len() == 0 {
		return
	}
	l := t.loops.BeginSample()
	defer t.loops.End(l)
	l.Sample((*space)(t), n, t.len, yield)
}

// space makes a Table a [loops.Space].
type space Table

func (s *space) inBlocks() uint64 { return uint64((*Table)(s).blocks()) * uint64(s.size) }

func (s *space) spilled() uint64 {
	if s.parts == nil {
		return 0
	}
	return uint64(len(s.parts.overflow.links))
}

func (s *space) Positions() uint64 { return s.inBlocks() + s.spilled() }

func (s *space) Position(number uint64) loops.Position {
	if number >= s.inBlocks() {
		return loops.Position{Area: overflowArea, Index: number - s.inBlocks()}
	}
	p := loops.Position{Area: number / uint64(s.size), Index: number % uint64(s.size)}
	if s.reach != near { // a sample is likely to begin here, so fetch its slots beside the tag
		const lines = 8
		cpu.PrefetchEvery(s.typ.at(s.parts.blocks[p.Area].slots, uint(p.Index)), max(s.typ.size, cpu.LineBytes), lines)
	}
	return p
}

func (s *space) At(p loops.Position) unsafe.Pointer { return (*Table)(s).slotAt(p) }

func (s *space) Next(p loops.Position) (loops.Position, unsafe.Pointer) {
	t := (*Table)(s)
	for ; p.Area < uint64(t.blocks()); p = (loops.Position{Area: p.Area + 1}) {
		x, slots := Index{t.lone.words, uint(t.size)}, t.lone.slots
		if t.parts != nil {
			x, slots = t.parts.blocks[p.Area].Index, t.parts.blocks[p.Area].slots
		}
		for i := uint(p.Index); i < x.size; i = i&^(bucketSlots-1) + bucketSlots {
			// The tags of a block of under eight slots are followed by reserved ones.
			if used := ^x.Word(i/bucketSlots).Zeros() & tags.Highs >> (i % bucketSlots * 8); used != 0 {
				if i += used.First(); i < x.size {
					return loops.Position{Area: p.Area, Index: uint64(i)}, t.typ.at(slots, i)
				}
			}
		}
	}
	if p.Area != overflowArea {
		p = overflowPosition(0)
	}
	for ; p.Index < s.spilled(); p.Index++ {
		if slot := t.slotAt(p); slot != nil {
			return p, slot
		}
	}
	return p, nil
}
