package hicuckoo

import "github.com/aviary/aviary/internal/base/loops"

// place adds an entry whose key is absent, and restores the canonical form
// (section 3.2).
func (g *graph[K, V]) place(e entry[K, V], at nests) {
	usedA, usedB := g.used.bit(at.a), g.used.bit(at.b)
	g.used.set(at.a)
	g.used.set(at.b)

	// Let a be occupied if either is, without a branch that could not be predicted.
	swap := (at.a ^ at.b) & -usedB
	a, b := at.a^swap, at.b^swap
	switch {
	case usedA|usedB == 0:
		g.plant(e, placing, a, b)
	case usedA&usedB != 0:
		g.join(e, a, b)
	case g.rules.Order.Less(&e.key, &g.cells[a].key) && g.precedesRoot(&e.key, g.climb(a)):
		// The first test spares most keys the climb.
		g.evict(a)
		g.plant(e, placing, a, b)
	default:
		g.moved(placing, cellAt(b))
		g.store(&g.cells[b].entry, e)
		g.attach(b, a)
	}
}

// precedesRoot reports whether top is the root of a tree whose keys all follow key.
func (g *graph[K, V]) precedesRoot(key *K, top uint32) bool {
	return g.cells[top].root() && g.rules.Order.Less(key, &g.cells[top].key)
}

// join is place for an entry whose nests, a and b, are both occupied.
func (g *graph[K, V]) join(e entry[K, V], a, b uint32) {
	topA, topB := g.climb(a), g.climb(b)
	treeA, treeB := g.cells[topA].root(), g.cells[topB].root()
	if treeA && (!treeB || g.less(topB, topA)) {
		// Let a's be the component that keeps its shape: the one with a cycle,
		// or else with the lesser root.
		a, b, topA, topB, treeB = b, a, topB, topA, true
	}
	switch {
	case !treeB:
		g.stashGreatest(e, a, b)
	case topA == topB || topA == g.cells[topB].next: // one tree, in which e closes a cycle
		g.push(e, placing, a, b)
		g.orient(a)
	case g.precedesRoot(&e.key, topA):
		g.evict(a)
		g.evict(b)
		g.plant(e, placing, a, b)
	default:
		g.push(e, placing, b, a)
	}
}

// remove deletes the entry in cell c, and restores the canonical form
// (section 3.3).
func (g *graph[K, V]) remove(c uint32) {
	if g.cells[c].root() {
		for _, hole := range [...]uint32{c, g.uproot(c)} {
			g.store(&g.cells[hole].entry, entry[K, V]{})
			g.cells[hole].next = none
			g.settle(hole)
		}
		return
	}
	g.take(c)
	if len(g.stash.Items) != 0 {
		g.settleWithStash(c)
	} else {
		g.settle(c)
	}
}

// settle makes the cells under a hole a tree, by storing their least key twice.
func (g *graph[K, V]) settle(hole uint32) {
	if g.firstChild(hole) < firstCell {
		g.used.unset(hole)
		return
	}
	least := g.leastBelow(hole)
	parent := g.detach(least)
	g.evict(parent)
	g.plant(g.cells[least].entry, cellAt(least), least, parent)
}

// orient turns the cycle of c's component, if need be, so that its least key is
// in the first table.
func (g *graph[K, V]) orient(c uint32) {
	if least, _ := g.cycleEnds(c); least&1 != 0 {
		g.evict(least) // comes full circle, and fills least again
	}
}

// push is the cuckoo walk. It stores e, which was at from, in c, with the given parent, and moves
// each evicted entry to its other nest, as far as a vacant cell or a root.
func (g *graph[K, V]) push(e entry[K, V], from loops.Position, c, parent uint32) {
	g.moved(from, carried)
	for !g.cells[c].vacant() && !g.cells[c].root() {
		if g.watching != nil {
			g.watching.Swapped(carried, cellAt(c))
		}
		evicted, next := g.cells[c].entry, g.detach(c)
		g.store(&g.cells[c].entry, e)
		g.attach(c, parent)
		e, c, parent = evicted, next, c
	}
	if g.cells[c].root() {
		g.attach(g.uproot(c), c)
	}
	g.moved(carried, cellAt(c))
	g.store(&g.cells[c].entry, e)
	g.attach(c, parent)
}

// evict makes c a hole by moving its entry, if any, to its other nest. The caller
// must overwrite the copy that stays behind.
func (g *graph[K, V]) evict(c uint32) {
	switch cell := &g.cells[c]; {
	case cell.root():
		g.attach(g.uproot(c), c)
		cell.next = none
	case !cell.vacant():
		g.push(cell.entry, cellAt(c), g.detach(c), c)
	}
}

// take makes c, which is not a root, a hole, and returns its entry and nests.
func (g *graph[K, V]) take(c uint32) stashed[K, V] {
	s := stashed[K, V]{g.cells[c].entry, nests{c, g.detach(c)}}
	if c&1 != 0 {
		s.a, s.b = s.b, s.a
	}
	g.store(&g.cells[c].entry, entry[K, V]{})
	return s
}

// plant stores e, which was at from, in both its nests, which are vacant, as the root of a tree.
func (g *graph[K, V]) plant(e entry[K, V], from loops.Position, a, b uint32) {
	g.moved(from, rootAt(a, b))
	ca, cb := &g.cells[a], &g.cells[b]
	g.store(&ca.entry, e)
	g.store(&cb.entry, e)
	ca.next, cb.next = b, a
	ca.down |= rootFlag
	cb.down |= rootFlag
	g.trees++
}

// uproot unmarks the root c and the tree's other root, which it returns. The
// key stays in that one.
func (g *graph[K, V]) uproot(c uint32) (other uint32) {
	other = g.cells[c].next
	g.moved(rootAt(c, other), cellAt(other))
	g.cells[c].down &^= rootFlag
	g.cells[other].down &^= rootFlag
	g.trees--
	return other
}
