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

// inCell returns the entry in a cell, or nil.
func (s *Space) inCell(row, side int) unsafe.Pointer {
	if *s.tags.At(2*row + side) == tags.Empty {
		return nil
	}
	return s.entries.At(2*row + side)
}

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
		if row, side, ok := s.grid().Locate(p); ok {
			return s.inCell(row, side)
		}
	case queuePart:
		if p.Index < uint64(s.queue.used) && s.queue.node(link(p.Index)).live {
			return s.queue.entry(link(p.Index))
		}
	}
	return nil
}

// skipVacant moves a position in the cells past the vacant ones, eight at a time. Most are
// vacant, at random, so a branch on each would be most of the cost of a sample.
func (s *Space) skipVacant(p loops.Position) loops.Position {
	if row, side, ok := s.grid().Locate(p); ok {
		for ahead := s.tags.From(2*row + side); len(ahead) >= tags.PerWord; ahead = ahead[tags.PerWord:] {
			if used := tags.Word(binary.LittleEndian.Uint64(ahead)).Occupied(); used != 0 {
				p.Index += uint64(used.First())
				break
			}
			p.Index += tags.PerWord
		}
	}
	return p
}

// Next implements [loops.Space].
func (s *Space) Next(p loops.Position) (loops.Position, unsafe.Pointer) {
	if loops.PartOf(p) == cellsPart {
		p = s.skipVacant(p)
		if entry := s.At(p); entry != nil {
			return p, entry
		}
	}
	if loops.PartOf(p) != queuePart {
		if p, entry := s.grid().Next(p, s.inCell); entry != nil {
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
