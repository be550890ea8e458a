package loops

import (
	"math/bits"
	"slices"
)

const (
	// pagePositions trades the cost of a page's header against that of inserting in its list.
	pagePositions = 1 << 14

	pageWords = pagePositions / 16
)

// A page is a set of offsets below pagePositions. It begins as a sorted list, and turns
// into bits when the list would be as long. The zero value is empty.
type page struct {
	words []uint16 // the list, or else the bits, less some that are zero at the end
	dense bool     // they are bits
	count int32

	// For the bitmap that holds it.
	index int32
	start Position
}

func (pg *page) has(offset uint16) bool {
	if pg.dense {
		return pg.words[:pageWords][offset/16]>>(offset%16)&1 != 0
	}
	_, found := slices.BinarySearch(pg.words, offset)
	return found
}

// add adds an offset that is absent.
func (pg *page) add(offset uint16) {
	if !pg.dense && len(pg.words) == cap(pg.words) {
		pg.grow()
	}
	if pg.count++; pg.dense {
		pg.set(offset)
		return
	}
	i, _ := slices.BinarySearch(pg.words, offset)
	pg.words = slices.Insert(pg.words, i, offset)
}

func (pg *page) set(offset uint16) {
	pg.words = pg.words[:max(len(pg.words), int(offset/16)+1)]
	pg.words[offset/16] |= 1 << (offset % 16)
}

// grow replaces a full list, and wipes it: a history-independent table must leave no
// record of its moves.
func (pg *page) grow() {
	list := pg.words
	pg.words = make([]uint16, 0, max(4*len(list), 4))
	if pg.dense = cap(pg.words) == pageWords; pg.dense {
		for _, offset := range list {
			pg.set(offset)
		}
	} else {
		pg.words = append(pg.words, list...)
	}
	clear(list)
}

// remove removes an offset that is present.
func (pg *page) remove(offset uint16) {
	if pg.count--; pg.dense {
		pg.words[offset/16] &^= 1 << (offset % 16)
		return
	}
	i, _ := slices.BinarySearch(pg.words, offset)
	pg.words = slices.Delete(pg.words, i, i+1)
}

// last returns the greatest offset in a page that is not empty.
func (pg *page) last() uint16 {
	i := len(pg.words) - 1
	if !pg.dense {
		return pg.words[i]
	}
	for pg.words[i] == 0 {
		i--
	}
	pg.words = pg.words[:i+1] // so that the next call starts here
	return uint16(16*i + bits.Len16(pg.words[i]) - 1)
}

func (pg *page) wipe() {
	clear(pg.words)
	*pg = page{}
}
