package orient

import "iter"

// Random forests hardly ever flip an edge. These orders do, by using the rule
// that on a tie of ranks the walk starts at an edge's first end.

// binomial joins trees of equal size, always at the same vertices.
func binomial(n int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for s := 1; s < n; s *= 2 {
			for i := 0; i+s < n; i += 2 * s {
				if !yield(i, i+s) {
					return
				}
			}
		}
	}
}

// A builder builds trees on fresh vertices.
type builder struct {
	link func(u, v int)
	used int
}

func (b *builder) vertex() int {
	b.used++
	return b.used - 1
}

// tree builds a complete binary tree over the leaves, from the bottom up, and
// returns its root. If the leaves' own trees share a rank above zero, every edge
// points down.
func (b *builder) tree(height int, leaf func() int) int {
	if height == 0 {
		return leaf()
	}
	left, right := b.tree(height-1, leaf), b.tree(height-1, leaf)
	root := b.vertex()
	b.link(root, left)
	b.link(root, right)
	return root
}

// volunteer builds two trees too tall for a walk of that length to leave, and
// joins their roots. It returns the first root; the tree's vertices are those
// from first up to b.used.
func (b *builder) volunteer(length int) (root, first int) {
	first = b.used
	root = b.tree(length+2, b.vertex)
	b.link(root, b.tree(length+2, b.vertex))
	return root, first
}
