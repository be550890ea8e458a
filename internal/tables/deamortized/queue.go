package deamortized

import (
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/paged"
)

// arrays is the number of hashed arrays in the queue and in the detector (k in
// the paper). An element takes the first of its places that is vacant.
const arrays = 4

// fewNodes is the length up to which a removal makes the queue's filter exact again.
const fewNodes = 4

// multipliers are odd constants with no pattern in their bits: the fractional
// parts of the square roots of 2, 3, 5 and 7.
var multipliers = [arrays]uint64{0x6a09e667f3bcc909, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1}

// spot returns the hash that picks a place in one of the arrays.
func spot(hash uint64, array int) uint32 { return uint32(hash * multipliers[array] >> 32) }

// A link is the index of a node. Node 0 is not in the queue: it joins the two
// ends, and elsewhere stands for none. Its entry is the one in hand.
type link int32

// A queue is the double-ended queue of section 4.1, which can also find and
// remove a key in constant time.
//
// The paper keeps the nodes in the hashed arrays, and fails when all the places
// of one are taken. Here the arrays hold links, which keeps them small, and
// that node goes on an overflow chain. The nodes and the arrays both grow, a
// little at a time, if the queue outgrows them.
type queue struct {
	len     int
	filter  uint64 // has the filterBit of every node, and perhaps of some that have left
	nodes   paged.Array[node]
	entries paged.Store // by node
	used    int         // nodes ever handed out, and node 0
	free    link        // vacant nodes, linked by next
	rows    paged.Doubling
	index   paged.Array[indexRow]

	longest, overflows int
}

type node struct {
	walker
	prev, next link
	chain      link // the next node on the same overflow chain
	live       bool
}

// An indexRow is one place of each array.
type indexRow struct {
	places [arrays]link
	chain  link // the overflowed nodes whose place in array 0 is in this row
}

func makeQueue(entry reflect.Type, n int) queue {
	return queue{
		nodes: paged.Make[node](n + 1), entries: paged.MakeStore(entry, n+1), used: 1,
		rows: paged.Buckets(n), index: paged.Make[indexRow](n),
	}
}

func (q *queue) node(n link) *node           { return q.nodes.At(int(n)) }
func (q *queue) entry(n link) unsafe.Pointer { return q.entries.At(int(n)) }

func (q *queue) row(hash uint64, array int) *indexRow {
	return q.index.At(q.rows.Index(spot(hash, array)))
}

func (q *queue) front() link { return q.node(0).next }

func filterBit(hash uint64) uint64 { return 1 << (hash % 64) }

// mayHave reports false if no node has a hash. An endless walk can stay in the queue for
// good, and without the filter every miss would then have to search there.
func (q *queue) mayHave(hash uint64) bool { return q.filter&filterBit(hash) != 0 }

// find returns the node with a hash for whose entry is reports true, or 0.
func (q *queue) find(hash uint64, is func(entry unsafe.Pointer) bool) link {
	for a := range arrays {
		if n := q.row(hash, a).places[a]; n != 0 && q.node(n).hash == hash && is(q.entry(n)) {
			return n
		}
	}
	n := q.row(hash, 0).chain
	for n != 0 && (q.node(n).hash != hash || !is(q.entry(n))) {
		n = q.node(n).chain
	}
	return n
}

func (q *queue) pushFront(w walker) link { return q.insert(w, 0, q.front()) }
func (q *queue) pushBack(w walker) link  { return q.insert(w, q.node(0).prev, 0) }

// insert puts w between two neighbouring nodes, and returns its own, whose entry is zero.
func (q *queue) insert(w walker, prev, next link) link {
	if q.len >= q.rows.Size() || q.rows.Growing() {
		q.grow()
	}
	n := q.free
	if n != 0 {
		q.free = q.node(n).next
	} else {
		q.nodes.Reach(q.used, q.used+1, 2*q.used, nil)
		q.entries.Reach(q.used, q.used+1, 2*q.used, nil)
		n = link(q.used)
		q.used++
	}
	*q.node(n) = node{walker: w, live: true, prev: prev, next: next}
	q.node(prev).next, q.node(next).prev = n, n
	q.len++
	q.filter |= filterBit(w.hash)
	q.longest = max(q.longest, q.len)

	for a := range arrays {
		if place := &q.row(w.hash, a).places[a]; *place == 0 {
			*place = n
			return n
		}
	}
	q.overflows++
	row := q.row(w.hash, 0)
	q.node(n).chain, row.chain = row.chain, n
	return n
}

// remove takes a node out of the queue, and returns its walker. The caller must zero
// its entry.
func (q *queue) remove(n link) walker {
	old := *q.node(n)
	*q.referrer(n) = old.chain
	q.node(old.prev).next, q.node(old.next).prev = old.next, old.prev
	*q.node(n) = node{next: q.free}
	q.free = n
	q.len--
	if q.len <= fewNodes {
		q.filter = 0
		for n := q.front(); n != 0; n = q.node(n).next {
			q.filter |= filterBit(q.node(n).hash)
		}
	}
	return old.walker
}

// referrer returns the link by which find reaches a node.
func (q *queue) referrer(n link) *link {
	hash := q.node(n).hash
	for a := range arrays {
		if place := &q.row(hash, a).places[a]; *place == n {
			return place
		}
	}
	p := &q.row(hash, 0).chain
	for *p != n {
		p = &q.node(*p).chain
	}
	return p
}

// grow starts or continues to double the arrays.
func (q *queue) grow() {
	if q.len >= q.rows.Size() && q.rows.Start() {
		q.overflows++
	}
	q.split(2)
}

// reserve makes room for n entries at once, so n must be small.
func (q *queue) reserve(n int) {
	q.nodes.Reach(0, n+1, n+1, nil)
	q.entries.Reach(0, n+1, n+1, nil)
	for q.rows.Size() < n {
		q.rows.Start()
		q.split(n)
	}
}

// split doubles up to n rows of the arrays.
func (q *queue) split(n int) {
	reach := func(lo, hi, size int) bool { return q.index.Reach(lo, hi, size, nil) }
	target := func(n link, array int) *indexRow { return q.index.At(q.rows.Target(spot(q.node(n).hash, array))) }
	q.rows.Step(n, reach, func(i int) {
		old := *q.index.At(i)
		*q.index.At(i) = indexRow{}
		for a, n := range old.places {
			if n != 0 {
				target(n, a).places[a] = n
			}
		}
		for n := old.chain; n != 0; {
			node, row := q.node(n), target(n, 0)
			n, node.chain, row.chain = node.chain, row.chain, n
		}
	})
}

func (q *queue) clear() {
	q.nodes.Clear()
	q.entries.Clear()
	q.index.Clear()
	q.len, q.filter, q.used, q.free = 0, 0, 1, 0
}

func (q *queue) clone() queue {
	c := *q
	c.nodes, c.entries, c.index = q.nodes.Clone(), q.entries.Clone(), q.index.Clone()
	return c
}

func (q *queue) bytes() int { return q.nodes.Bytes() + q.entries.Bytes() + q.index.Bytes() }
