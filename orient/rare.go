package orient

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary/internal/base/paged"
)

const (
	// groupBins is the number of bins that share a list, and so bounds its length.
	groupBins = 16

	// binsPerSpare is the number of bins for each record made in advance. Random
	// keys need a handful in all, and the hardest known order with walks of one
	// step needs about half of them.
	binsPerSpare = 16
)

// rareSlots holds the secondary and bad slots of the bins that use them. So few do
// that an array would be a third of the table's memory, and all but empty.
type rareSlots struct {
	heads   paged.Array[uint32] // by group of bins, the first of its records
	records []rareRecord        // counted from 1, so that zero ends a list
	free    uint32
}

type rareRecord struct {
	slots     quad
	bin, next uint32
}

func makeRareSlots(bins int) rareSlots {
	return rareSlots{heads: paged.Make[uint32](groups(bins)), records: make([]rareRecord, 0, spareRecords(bins))}
}

func groups(bins int) int { return (bins + groupBins - 1) / groupBins }

// spareRecords allows for a small table's having as many cycles as a large one.
func spareRecords(bins int) int { return min(bins, 32+bins/binsPerSpare) }

func (r *rareSlots) record(i uint32) *rareRecord { return &r.records[i-1] }
func (r *rareSlots) head(bin uint32) *uint32     { return r.heads.At(int(bin / groupBins)) }

// link returns the link to a bin's record, or the zero that ends its group's list.
func (r *rareSlots) link(bin uint32) *uint32 {
	link := r.head(bin)
	for *link != 0 && r.record(*link).bin != bin {
		link = &r.record(*link).next
	}
	return link
}

// find returns the slots of a bin, or nil if it has no record.
func (r *rareSlots) find(bin uint32) *quad {
	if i := *r.link(bin); i != 0 {
		return &r.record(i).slots
	}
	return nil
}

// open returns the slots of a bin, and gives it a record if need be. That may move
// the other records.
func (r *rareSlots) open(bin uint32) *quad {
	if q := r.find(bin); q != nil {
		return q
	}
	i := r.free
	if i != 0 {
		r.free = r.record(i).next
	} else {
		r.records = append(r.records, rareRecord{})
		i = uint32(len(r.records))
	}
	*r.record(i) = rareRecord{bin: bin, next: *r.head(bin)}
	*r.head(bin) = i
	return &r.record(i).slots
}

// take frees the record of a bin, if it has one, and returns its slots.
func (r *rareSlots) take(bin uint32) quad {
	link := r.link(bin)
	i := *link
	if i == 0 {
		return quad{}
	}
	record := r.record(i)
	slots := record.slots
	*link, *record, r.free = record.next, rareRecord{next: r.free}, i
	return slots
}

// put gives a bin these slots, and a record only if they are not all vacant.
func (r *rareSlots) put(bin uint32, slots quad) {
	if slots == (quad{}) {
		r.take(bin)
	} else {
		*r.open(bin) = slots
	}
}

// group yields the bins that have a record, among those in the group of bin.
func (r *rareSlots) group(bin uint32) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := *r.head(bin); i != 0 && yield(r.record(i).bin); i = r.record(i).next {
		}
	}
}

// reach provides for the bins from lo up to hi of a table on its way to size.
func (r *rareSlots) reach(lo, hi, size int, budget *paged.Budget) bool {
	return r.heads.Reach(lo/groupBins, groups(hi), groups(size), budget)
}

func (r *rareSlots) clear() {
	r.heads.Clear()
	clear(r.records)
	r.records, r.free = r.records[:0], 0
}

func (r *rareSlots) clone() rareSlots {
	return rareSlots{r.heads.Clone(), append(make([]rareRecord, 0, cap(r.records)), r.records...), r.free}
}

func (r *rareSlots) bytes() int {
	return r.heads.Bytes() + cap(r.records)*int(unsafe.Sizeof(rareRecord{}))
}

// A rareSet holds a bit for each entry that a phase has placed anywhere but in a
// primary slot. An entry whose bit is in neither phase's set need not be sought there.
type rareSet uint64

func rareBit(hash uint64) rareSet { return 1 << (tagOf(hash) >> 25 % 64) }

func (t *table[K, V]) markRare(hash uint64)       { t.rare[t.phases&1] |= rareBit(hash) }
func (t *table[K, V]) mayBeRare(hash uint64) bool { return (t.rare[0]|t.rare[1])&rareBit(hash) != 0 }
