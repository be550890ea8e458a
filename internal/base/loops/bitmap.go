package loops

// A bitmap is a set of positions, of which only the pages that are not empty exist.
// The zero value is empty.
type bitmap struct {
	byStart map[Position]*page
	pages   []*page // the same, in an order that depends only on the calls made
	recent  *page   // the last one used, or nil
	unused  *page   // the last one emptied, or nil
}

func offsetOf(p Position) uint16 { return uint16(p.Index % pagePositions) }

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
	return pg != nil && pg.has(offsetOf(p))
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
	if !pg.has(offsetOf(p)) {
		pg.add(offsetOf(p))
	}
}

// remove reports whether p was in the set.
func (b *bitmap) remove(p Position) bool {
	pg := b.find(p)
	if pg == nil || !pg.has(offsetOf(p)) {
		return false
	}
	if pg.remove(offsetOf(p)); pg.count == 0 {
		b.unlink(pg)
		b.unused = pg
	}
	return true
}

// pop removes a position from a set that is not empty, and returns it.
func (b *bitmap) pop() Position {
	pg := b.pages[len(b.pages)-1]
	p := Position{pg.start.Area, pg.start.Index + uint64(pg.last())}
	b.remove(p)
	return p
}

// wipe empties b, and zeroes its pages.
func (b *bitmap) wipe() {
	for _, pg := range b.pages {
		pg.wipe()
	}
	if b.unused != nil {
		b.unused.wipe()
	}
	clear(b.byStart)
	*b = bitmap{}
}

func (b *bitmap) link(pg *page) {
	if b.byStart == nil {
		b.byStart = map[Position]*page{}
	}
	b.byStart[pg.start], pg.index = pg, int32(len(b.pages))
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
