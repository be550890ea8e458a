package orient

import "github.com/aviary/aviary/internal/paged"

// ranks knows which vertices are connected, and the combination rank of each
// tree (section 3). It is union by rank without path compression, so a union
// writes two words at most. Ranks rise strictly toward a root.
type ranks struct {
	nodes paged.Array[rankNode]
	phase uint8 // a node stamped with another phase stands for a lone vertex
}

// The zero rankNode is a lone vertex in every phase.
type rankNode struct {
	parent uint32 // plus one, or zero in a root
	rank   uint8
	phase  uint8
}

// A union is the change to ranks that joining two trees calls for.
type union struct {
	root, parent uint32
	tied         bool // parent is a root of equal rank, so its rank rises
}

func (r *ranks) at(v uint32) rankNode {
	if n := *r.nodes.At(int(v)); n.phase == r.phase {
		return n
	}
	return rankNode{phase: r.phase}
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
		case x.rank <= y.rank && x.parent != 0:
			a = x.parent - 1
			x = r.at(a)
		case y.rank <= x.rank && y.parent != 0:
			b = y.parent - 1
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
	*r.nodes.At(int(join.root)) = rankNode{join.parent + 1, r.at(join.root).rank, r.phase}
	if join.tied {
		*r.nodes.At(int(join.parent)) = rankNode{0, r.at(join.parent).rank + 1, r.phase}
	}
}

// wipe clears what earlier phases left at v, so that their stamps can be reused.
func (r *ranks) wipe(v uint32) {
	if n := r.nodes.At(int(v)); n.phase != r.phase {
		*n = rankNode{}
	}
}
