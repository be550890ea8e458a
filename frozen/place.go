package frozen

// A placer fills the buckets. Given the keys in the order of their hashes, it makes no choice that
// depends on anything else.
type placer struct {
	*layout
	table []bucket
	used  []uint8 // the slots of each bucket

	// For each slot, the numbers of its key's two buckets, XORed. With one it gives the other.
	pairs [][slots]uint32

	reached [searchBuckets]uint32
}

// searchBuckets is the size of a search's tree: two roots, and three levels below them.
const searchBuckets = 2 * (1 + slots + slots*slots + slots*slots*slots)

// place returns the buckets, not yet sealed, and the overflow area and its number of entries.
//
// It first puts each key in its first bucket if that has room, which goes through memory in order
// and leaves about a ninth of them to be searched for.
func place(l *layout, entries []entry) (table, overflow []bucket, overflowed uint64) {
	p := &placer{layout: l, table: make([]bucket, l.buckets), used: make([]uint8, l.buckets), pairs: make([][slots]uint32, l.buckets)}
	offset := l.recordsAt
	for _, e := range entries {
		if first, second := l.bucketsOf(e.hash); p.used[first] < slots {
			p.put(uint32(first), uint(p.used[first]), tagOf(e.hash), offset, uint32(first^second))
			p.used[first]++
		}
		offset += e.recordBytes()
	}

	offset = l.recordsAt
	for i, e := range entries {
		first, _ := l.bucketsOf(e.hash)
		if i >= slots && firstOf(l, entries[i-slots]) == first && !p.search(e.hash, offset) {
			if overflowed%slots == 0 {
				overflow = append(overflow, bucket{})
			}
			overflow[overflowed/slots].set(uint(overflowed%slots), tagOf(e.hash), offset)
			overflowed++
		}
		offset += e.recordBytes()
	}
	return p.table, overflow, overflowed
}

func firstOf(l *layout, e entry) uint64 {
	first, _ := l.bucketsOf(e.hash)
	return first
}

func (p *placer) put(b uint32, i uint, tag byte, offset uint64, pair uint32) {
	p.table[b].set(i, tag, offset)
	p.pairs[b][i] = pair
}

// search places a key at the end of the shortest path of moves, and reports whether there is one.
//
// It goes breadth first through a tree of buckets in which node n has the children 2+10n to
// 11+10n, one for each slot. A shortest path visits no bucket twice, so none need be marked.
func (p *placer) search(hash, offset uint64) bool {
	const roots = 2
	first, second := p.bucketsOf(hash)
	p.reached[0], p.reached[1] = uint32(first), uint32(second)
	for n := range uint(searchBuckets) {
		if n >= roots {
			parent := p.reached[(n-roots)/slots]
			p.reached[n] = parent ^ p.pairs[parent][(n-roots)%slots]
		}
		to := p.reached[n]
		vacant := uint(p.used[to])
		if vacant == slots {
			continue
		}
		for p.used[to]++; n >= roots; n = (n - roots) / slots {
			from, i := p.reached[(n-roots)/slots], (n-roots)%slots
			p.put(to, vacant, p.table[from].tag(i), p.table[from].offset(i), p.pairs[from][i])
			to, vacant = from, i
		}
		p.put(to, vacant, tagOf(hash), offset, uint32(first^second))
		return true
	}
	return false
}
