package orient

import (
	"runtime"

	"github.com/aviary/aviary/internal/base/epoch"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/paged"
)

// ranks knows which vertices are connected, and the combination rank of each
// tree (section 3). It is union by rank without path compression, so a union
// writes two words at most. Ranks rise strictly toward a root.
type ranks struct {
	nodes paged.Array[rankNode]
	clock epoch.Clock
}

func makeRanks(n int) ranks { return ranks{paged.Make[rankNode](n), epoch.Start()} }

// A rankNode without the current stamp stands for a lone vertex. One with it has
// a parent or a rank above zero.
type rankNode struct {
	low, high uint16 // the parent in halves, which spares a quarter of the node in padding
	rank      uint8
	stamp     epoch.Stamp
}

func newRankNode(parent uint32, rank uint8, stamp epoch.Stamp) rankNode {
	return rankNode{uint16(parent), uint16(parent >> 16), rank, stamp}
}

// parent returns the parent plus one, or zero in a root.
func (n rankNode) parent() uint32 { return uint32(n.low) | uint32(n.high)<<16 }

// A union is the change to ranks that joining two trees calls for.
type union struct {
	root, parent uint32
	tied         bool // parent is a root of equal rank, so its rank rises
}

func (r *ranks) at(v uint32) rankNode {
	if n := *r.nodes.At(int(v)); n.stamp == r.clock.Now() {
		return n
	}
	return rankNode{}
}

// compare returns u and v with the one whose tree has the lower rank first, and
// u first on a tie, or false if they share a tree. It changes nothing.
//
// Always climbing from the lower rank, it stops at the first root that it meets.
// So it takes time in proportion to the lesser of the two trees' ranks, which
// over all the unions of n vertices sums to O(n).
func (r *ranks) compare(u, v uint32) (source, target uint32, join union, apart bool) {
	a, b := u, v
	x, y := r.at(a), r.at(b)
	for a != b {
		switch {
		case x.rank <= y.rank && x.parent() != 0:
			a = x.parent() - 1
			x = r.at(a)
		case y.rank <= x.rank && y.parent() != 0:
			b = y.parent() - 1
			y = r.at(b)
		// The lower of a and b is now a root, and the other is too high to be
		// in its tree. Hanging the root from it, root or not, is enough.
		case x.rank <= y.rank:
			return u, v, union{a, b, x.rank == y.rank}, true
		default:
			return v, u, union{b, a, false}, true
		}
	}
	return u, v, union{}, false
}

// unite applies the result of the latest compare.
func (r *ranks) unite(join union) {
	*r.nodes.At(int(join.root)) = newRankNode(join.parent+1, r.at(join.root).rank, r.clock.Now())
	if join.tied {
		*r.nodes.At(int(join.parent)) = newRankNode(0, r.at(join.parent).rank+1, r.clock.Now())
	}
}

// pair returns the nodes of u and v, whatever their stamps.
func (r *ranks) pair(u, v uint32) (x, y *rankNode) {
	inline.Do1(func() { x, y = r.nodes.At(int(u)), r.nodes.At(int(v)) })
	return x, y
}

// fetch reads two nodes, so that their cache misses overlap with others.
func fetch(x, y *rankNode) { runtime.KeepAlive(x.rank | y.rank) }

// attach is compare and unite in one if u or v is a lone vertex, as it is for most
// edges of a sparse graph. Given their nodes x and y, it returns the source, or
// false and changes nothing.
func (r *ranks) attach(u, v uint32, x, y *rankNode) (source uint32, ok bool) {
	inline.Do1(func() {
		now := r.clock.Now()
		if x.stamp == now {
			u, v, x, y = v, u, y, x
		}
		if x.stamp == now || u == v {
			return
		}
		parent := v + 1
		if y.stamp != now {
			*y = newRankNode(0, 1, now)
		} else if y.rank == 0 { // too low to be a parent
			parent = y.parent()
		}
		*x = newRankNode(parent, 0, now)
		source, ok = u, true
	})
	return source, ok
}

// sweep wipes the stamps of past phases from n more of the vertices.
func (r *ranks) sweep(n int, layout paged.Doubling) {
	r.clock.Sweep(n, layout, func(v int) *epoch.Stamp { return &r.nodes.At(v).stamp })
}
