package backyard

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// space makes a table a [loops.Space].
type space table

func (s *space) second() *deamortized.Space { return (*deamortized.Space)(&s.yard.Table) }

// inSlot returns the entry in a slot of a bin, or nil.
func (b *bins) inSlot(bin, slot int) unsafe.Pointer {
	if slot >= b.size || b.tagWord(bin, slot).At(uint(slot)) == tags.Empty {
		return nil
	}
	return b.entry(bin, slot)
}

// firstSlot is the search for [loops.Grid.Next].
func (b *bins) firstSlot(from, end uint64) (uint64, unsafe.Pointer) {
	for i, width := from, b.grid().Width; i < end; i++ {
		if entry := b.inSlot(int(i>>width), int(i&(1<<width-1))); entry != nil {
			return i, entry
		}
	}
	return end, nil
}

func (s *space) Positions() uint64 { return s.bins.grid().Positions() + s.second().Positions() }

func (s *space) Position(number uint64) loops.Position {
	if slots := s.bins.grid().Positions(); number >= slots {
		return s.second().Position(number - slots)
	}
	return s.bins.grid().Position(number)
}

func (s *space) At(p loops.Position) unsafe.Pointer {
	if loops.PartOf(p) != binsPart {
		return s.second().At(p)
	}
	if bin, slot, ok := s.bins.grid().Locate(p); ok {
		return s.bins.inSlot(bin, slot)
	}
	return nil
}

func (s *space) Next(p loops.Position) (loops.Position, unsafe.Pointer) {
	if p, entry := s.bins.grid().Next(p, s.bins.firstSlot); entry != nil {
		return p, entry
	}
	return s.second().Next(p)
}
