package loops

import "math/bits"

const pagePositions = 512

// A bitmap is a set of positions, of which only the pages that have a
// bit set exist. The zero value is empty.
type bitmap struct {
	byStart map[Position]*page
	pages   []*page // the same, in an order that depends only on the calls made
	recent  *page   // the last one used, or nil
	unused  *page   // the last one emptied, or nil
}

type page struct {
	words [pagePositions / 64]uint64
	start Position
	count int // bits set
	index int // in pages
}

func (b *bitmap) empty() bool { return len(b.pages) == 0 }

// find returns the page of p, or nil.
func (b *bitmap) find(p Position) *page {
	if b.empty() {
		return nil
	}
	if p.Index &^= pagePositions - 1; b.recent == nil || b.recent.start != p {
		b.recent = b.byStart[p]
	}
	return b.recent
}

func (b *bitmap) has(p Position) bool {
	pg := b.find(p)
	return pg != nil && pg.words[p.Index%pagePositions/64]>>(p.Index%64)&1 != 0
}

func (b *bitmap) add(p Position) {
	pg := b.find(p)
	if pg == nil {
		if pg, b.unused = b.unused, nil; pg == nil {
			pg = new(page)
		}
		pg.start = Position{p.Area, p.Index &^ (pagePositions - 1)}
		b.link(pg)
	}
	if word, bit := &pg.words[p.Index%pagePositions/64], uint64(1)<<(p.Index%64); *word&bit == 0 {
		*word |= bit
		pg.count++
	}
}

// remove reports whether p was in the set.
func (b *bitmap) remove(p Position) bool {
	pg := b.find(p)
	if pg == nil {
		return false
	}
	word, bit := &pg.words[p.Index%pagePositions/64], uint64(1)<<(p.Index%64)
	if *word&bit == 0 {
		return false
	}
	*word &^= bit
	if pg.count--; pg.count == 0 {
		b.unlink(pg)
		b.unused = pg
	}
	return true
}

// pop removes a position from a set that is not empty, and returns it.
func (b *bitmap) pop() Position {
	pg, i := b.pages[len(b.pages)-1], 0
	for pg.words[i] == 0 {
		i++
	}
	p := pg.start
	p.Index += uint64(64*i + bits.TrailingZeros64(pg.words[i]))
	b.remove(p)
	return p
}

// wipe empties b, and zeroes its pages.
func (b *bitmap) wipe() {
	for _, pg := range b.pages {
		*pg = page{}
	}
	if b.unused != nil {
		*b.unused = page{}
	}
	clear(b.byStart)
	*b = bitmap{}
}

func (b *bitmap) link(pg *page) {
	if b.byStart == nil {
		b.byStart = map[Position]*page{}
	}
	b.byStart[pg.start], pg.index = pg, len(b.pages)
	b.pages = append(b.pages, pg)
}

func (b *bitmap) unlink(pg *page) {
	n := len(b.pages) - 1
	last := b.pages[n]
	b.pages[pg.index], last.index = last, pg.index
	b.pages[n] = nil
	b.pages, b.recent = b.pages[:n], nil
	delete(b.byStart, pg.start)
}
