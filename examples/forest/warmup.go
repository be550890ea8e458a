package main

// The paper opens with two algorithms, one at each end of the trade between
// out-degree and flips. Both direct a new edge out of the smaller tree.

// sizes is a union-find structure. A root holds its tree's size less one,
// negated, and any other vertex its parent plus one.
type sizes []int32

func (s sizes) root(v int) int {
	for s[v] > 0 {
		v = int(s[v] - 1)
	}
	return v
}

// join unites the trees of u and v, and returns the end in the smaller one first.
func (s sizes) join(u, v int) (source, target int) {
	a, b := s.root(u), s.root(v)
	if s[a] < s[b] {
		u, v, a, b = v, u, b, a
	}
	s[a], s[b] = int32(b+1), s[a]+s[b]-1
	return u, v
}

// neverFlip leaves every edge as it is, so out-degrees reach log n.
type neverFlip struct {
	sizes
	degree []uint8
}

func newNeverFlip(n int) *neverFlip { return &neverFlip{make(sizes, n), make([]uint8, n)} }

func (f *neverFlip) link(u, v int) {
	source, _ := f.join(u, v)
	f.degree[source]++
}

// alwaysFlip keeps out-degree 1, by reversing the whole path from the source to
// its root.
type alwaysFlip struct {
	sizes
	parent           []int32 // plus one, or zero in a root
	flips, mostFlips int
}

func newAlwaysFlip(n int) *alwaysFlip {
	return &alwaysFlip{sizes: make(sizes, n), parent: make([]int32, n)}
}

func (f *alwaysFlip) link(u, v int) {
	u, v = f.join(u, v)
	flips := 0
	for ; f.parent[u] != 0; flips++ {
		next := int(f.parent[u] - 1)
		f.parent[u] = int32(v + 1)
		u, v = next, u
	}
	f.parent[u] = int32(v + 1)
	f.flips += flips
	f.mostFlips = max(f.mostFlips, flips)
}
