package loops

import "math/bits"

const pagePositions = 4096

// marks is a set of positions, as a bitmap of which only the pages that have a
// bit set exist. The zero value is empty.
type marks struct {
	byNumber map[uint64]*page
	pages    []*page // the same, in an order that depends only on the calls made
	recent   *page   // the last one used, or nil
	unused   *page   // the last one emptied, or nil
}

type page struct {
	words  [pagePositions / 64]uint64
	number uint64 // its positions, divided by pagePositions
	count  int    // bits set
	index  int    // in pages
}

func (m *marks) empty() bool { return len(m.pages) == 0 }

// find returns the page of p, or nil.
func (m *marks) find(p uint64) *page {
	if m.recent == nil || m.recent.number != p/pagePositions {
		m.recent = m.byNumber[p/pagePositions]
	}
	return m.recent
}

func (m *marks) add(p uint64) {
	pg := m.find(p)
	if pg == nil {
		if pg, m.unused = m.unused, nil; pg == nil {
			pg = new(page)
		}
		pg.number = p / pagePositions
		m.link(pg)
	}
	if word, bit := &pg.words[p%pagePositions/64], uint64(1)<<(p%64); *word&bit == 0 {
		*word |= bit
		pg.count++
	}
}

// remove reports whether p was in the set.
func (m *marks) remove(p uint64) bool {
	pg := m.find(p)
	if pg == nil {
		return false
	}
	word, bit := &pg.words[p%pagePositions/64], uint64(1)<<(p%64)
	if *word&bit == 0 {
		return false
	}
	*word &^= bit
	if pg.count--; pg.count == 0 {
		m.unlink(pg)
		m.unused = pg
	}
	return true
}

// pop removes a position from a set that is not empty, and returns it.
func (m *marks) pop() uint64 {
	pg, i := m.pages[len(m.pages)-1], 0
	for pg.words[i] == 0 {
		i++
	}
	p := pg.number*pagePositions + uint64(64*i+bits.TrailingZeros64(pg.words[i]))
	m.remove(p)
	return p
}

// replace removes the pages of the positions from lo to hi, and then takes over
// those of with.
func (m *marks) replace(lo, hi uint64, with *marks) {
	for i := len(m.pages) - 1; i >= 0; i-- {
		if pg := m.pages[i]; lo/pagePositions <= pg.number && pg.number <= hi/pagePositions {
			m.unlink(pg)
		}
	}
	for _, pg := range with.pages {
		m.link(pg)
	}
}

func (m *marks) link(pg *page) {
	if m.byNumber == nil {
		m.byNumber = map[uint64]*page{}
	}
	m.byNumber[pg.number], pg.index = pg, len(m.pages)
	m.pages = append(m.pages, pg)
}

func (m *marks) unlink(pg *page) {
	n := len(m.pages) - 1
	last := m.pages[n]
	m.pages[pg.index], last.index = last, pg.index
	m.pages[n] = nil
	m.pages, m.recent = m.pages[:n], nil
	delete(m.byNumber, pg.number)
}
