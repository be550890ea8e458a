package deamortized

import (
	"encoding/binary"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// Space is a Table as a [loops.Space].
type Space Table

func (s *Space) grid() loops.Grid { return (*Table)(s).grid() }

// Positions implements [loops.Space].
func (s *Space) Positions() uint64 { return s.grid().Positions() + uint64(s.queue.used) }

// Position implements [loops.Space].
func (s *Space) Position(number uint64) loops.Position {
	if cells := s.grid().Positions(); number >= cells {
		return queuePart.At(int(number - cells))
	}
	return s.grid().Position(number)
}

// At implements [loops.Space].
func (s *Space) At(p loops.Position) unsafe.Pointer {
	switch loops.PartOf(p) {
	case cellsPart:
		if row, side, ok := s.grid().Locate(p); ok && *s.tags.At(2*row + side) != tags.Empty {
			return s.entries.At(2*row + side)
		}
	case queuePart:
		if p.Index < uint64(s.queue.used) && s.queue.node(link(p.Index)).live {
			return s.queue.entry(link(p.Index))
		}
	}
	return nil
}

// firstCell is the search for [loops.Grid.Next]. Most cells are vacant, at random, so it passes
// over up to eight without a branch on each.
func (s *Space) firstCell(from, end uint64) (uint64, unsafe.Pointer) {
	for c := from; c < end; c++ {
		if ahead := s.tags.From(int(c)); len(ahead) >= tags.PerWord {
			c += uint64(tags.Word(binary.LittleEndian.Uint64(ahead)).Occupied().First())
		}
		if c < end && *s.tags.At(int(c)) != tags.Empty {
			return c, s.entries.At(int(c))
		}
	}
	return end, nil
}

// Next implements [loops.Space].
func (s *Space) Next(p loops.Position) (loops.Position, unsafe.Pointer) {
	if loops.PartOf(p) != queuePart {
		if p, entry := s.grid().Next(p, s.firstCell); entry != nil {
			return p, entry
		}
		p = queuePart.At(0)
	}
	for ; p.Index < uint64(s.queue.used); p.Index++ {
		if entry := s.At(p); entry != nil {
			return p, entry
		}
	}
	return p, nil
}
