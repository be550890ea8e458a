package hicuckoo

import "sort"

// The paper stashes the greatest key on a cycle until one cycle is left. Taking
// keys as weights, a component therefore keeps its minimum spanning tree and the
// least edge outside it, which is the greatest key on the cycle that remains.

// stashReserve is the length up to which the stash allocates nothing.
const stashReserve = 32

type stashed[K comparable, V any] struct {
	entry[K, V]
	nests
}

// stashIndex returns the index at which key is or belongs in the stash.
func (g *graph[K, V]) stashIndex(key K) int {
	items := g.stash.Items
	return sort.Search(len(items), func(i int) bool { return !g.rules.Order.Less(&items[i].key, &key) })
}

// stashGreatest is place for an entry whose nests, a and b, both lead to a cycle,
// whether to the same one or not.
func (g *graph[K, V]) stashGreatest(e entry[K, V], a, b uint32) {
	// Opening a's cycle at its greatest key makes room for e, and leaves just
	// one other cycle. The greater of the two cycles' greatest keys must go.
	_, greatest := g.cycleEnds(a)
	g.moved(cellAt(greatest), taken)
	out := g.take(greatest)
	g.push(e, placing, a, b)
	if _, greatest = g.cycleEnds(a); g.rules.Order.Less(&out.key, &g.cells[greatest].key) {
		back := out
		g.moved(taken, returned)
		g.moved(cellAt(greatest), taken)
		out = g.take(greatest)
		g.push(back.entry, returned, back.a, back.b)
	}
	g.orient(a)
	i := g.stashIndex(out.key)
	g.stash.Insert(i, out)
	if g.watching != nil {
		g.watching.Inserted(stashPart, i, len(g.stash.Items))
		g.moved(taken, stashPart.At(i))
	}
}

// unstash deletes the entry at index i of the stash.
func (g *graph[K, V]) unstash(i int) {
	g.stash.Delete(i)
	if g.watching != nil {
		g.watching.Deleted(stashPart, i, len(g.stash.Items))
	}
}

// settleWithStash is settle, but also brings back the stashed key for which there
// is now room: the least that joins the cells under the hole to the rest of their
// old component, or else the least that lies among them.
func (g *graph[K, V]) settleWithStash(hole uint32) {
	chosen := -1
	for i := range g.stash.Items {
		at := g.stash.Items[i].nests
		underA, underB := g.climb(at.a) == hole, g.climb(at.b) == hole
		if underA != underB {
			chosen = i
			break
		}
		if underA && chosen < 0 {
			chosen = i
		}
	}
	g.settle(hole)
	if chosen >= 0 {
		s := g.stash.Items[chosen]
		g.moved(stashPart.At(chosen), placing)
		g.unstash(chosen)
		g.place(s.entry, s.nests)
	}
}
