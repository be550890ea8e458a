package hicuckoo

import (
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/history/canon"
)

// Glossary:
//
//	nests     a key's two cells, one in each table
//	parent    of an occupied cell, the other nest of the key that it holds
//	root      either of the two cells that hold a tree's least key
//	children  the cells, roots aside, whose parent a cell is
//	hole      a vacant cell that may have children; there is none between updates
//
// Following parents from an occupied cell leads to a root, a hole or a cycle.
// Both nests of every key are occupied, since a component has a key for each
// of its cells once a tree's least is counted twice.

// A graph is the two tables and the stash. Nothing in it calls the user's hash.
type graph[K comparable, V any] struct {
	// cells interleaves the tables, so that an index's low bit names its table.
	cells []cell[K, V]
	used  bitmap
	stash canon.List[stashed[K, V]] // sorted by key
	trees int
	rules *canon.Rules[K, entry[K, V]]

	// watching is nil, except during an update while there are loops.
	watching *loops.Set
}

const (
	none      = 0 // the index of no cell
	firstCell = 2 // the two before it are unused, so that a zero link is none
	rootFlag  = 1
)

type entry[K comparable, V any] struct {
	value V // first, since Go pads a struct that ends in an empty field
	key   K
}

// A cell's children form a list in order of index, which keeps the links
// canonical. Siblings share a table and their parent is in the other, so one
// link can serve for both.
type cell[K comparable, V any] struct {
	entry[K, V]
	next uint32 // the next sibling, or else the parent; none if vacant
	down uint32 // the first child, its known low bit replaced by rootFlag
}

func (c *cell[K, V]) vacant() bool { return c.next == none }
func (c *cell[K, V]) root() bool   { return c.down&rootFlag != 0 }

func sameTable(c, d uint32) bool { return (c^d)&1 == 0 }

// A bitmap marks the cells that are occupied between updates. It stays in cache
// when they do not, so an Insert learns its case without waiting for them, and
// if both are vacant never waits.
type bitmap []uint32

func (b bitmap) bit(c uint32) uint32 { return b[c/32] >> (c % 32) & 1 }
func (b bitmap) set(c uint32)        { b[c/32] |= 1 << (c % 32) }
func (b bitmap) unset(c uint32)      { b[c/32] &^= 1 << (c % 32) }

// nests is a key's cell in the first table and its cell in the second.
type nests struct{ a, b uint32 }

// nests permutes the hash differently for each size of table. All follows the
// nests, so otherwise a growing replica that was filled in that order would get
// all its first keys in one corner, and stash a good part of them.
func (g *graph[K, V]) nests(hash uint64) nests {
	hash *= uint64(len(g.cells)+1) * hashing.Golden // both factors are odd
	r := uint32(uint(len(g.cells)-firstCell) / 2)
	return nests{firstCell + 2*hashing.Reduce(uint32(hash>>32), r), firstCell + 2*hashing.Reduce(uint32(hash), r) + 1}
}

// find returns key's entry or nil, and its cell, which is none in the stash.
func (g *graph[K, V]) find(key K, at nests) (*entry[K, V], uint32) {
	a, b := &g.cells[at.a], &g.cells[at.b]
	switch {
	case b.key == key && !b.vacant():
		return &b.entry, at.b
	case a.key == key && !a.vacant():
		return &a.entry, at.a
	case len(g.stash.Items) != 0 && !a.vacant() && !b.vacant():
		if i := g.stashIndex(key); i < len(g.stash.Items) && g.stash.Items[i].key == key {
			return &g.stash.Items[i].entry, none
		}
	}
	return nil, none
}

// store is the only way to write an entry. Go promises nothing about padding,
// even that of a zero value.
func (g *graph[K, V]) store(to *entry[K, V], e entry[K, V]) {
	*to = e
	g.rules.Holes.Zero(to)
}

// less orders two cells by their keys.
func (g *graph[K, V]) less(c, d uint32) bool {
	return g.rules.Order.Less(&g.cells[c].key, &g.cells[d].key)
}

func (g *graph[K, V]) wipe() {
	clear(g.cells)
	clear(g.used)
	g.stash.Clear()
	g.trees = 0
}

// firstChild returns an index below firstCell if c has no children.
func (g *graph[K, V]) firstChild(c uint32) uint32 { return (g.cells[c].down | 1) ^ c&1 }

func (g *graph[K, V]) setFirstChild(c, child uint32) {
	down := &g.cells[c].down
	*down = child&^rootFlag | *down&rootFlag
}

func (g *graph[K, V]) parent(c uint32) uint32 {
	p := g.cells[c].next
	for sameTable(p, c) {
		p = g.cells[p].next
	}
	return p
}

// attach makes c a child of parent, and so marks it occupied.
func (g *graph[K, V]) attach(c, parent uint32) {
	before := g.firstChild(parent)
	if before < firstCell || c < before {
		if before < firstCell {
			before = parent
		}
		g.cells[c].next = before
		g.setFirstChild(parent, c)
		return
	}
	link := &g.cells[before].next
	for *link != parent && *link < c {
		link = &g.cells[*link].next
	}
	g.cells[c].next, *link = *link, c
}

// detach undoes attach, and returns the parent.
func (g *graph[K, V]) detach(c uint32) (parent uint32) {
	parent = g.parent(c)
	after := g.cells[c].next
	g.cells[c].next = none
	before := g.firstChild(parent)
	if before == c {
		if after == parent {
			after = none
		}
		g.setFirstChild(parent, after)
		return parent
	}
	for g.cells[before].next != c {
		before = g.cells[before].next
	}
	g.cells[before].next = after
	return parent
}

// climb follows links from c to a root or a vacant cell. Failing that, it returns
// a cell whose parent is on a cycle, which it detects by Brent's method.
func (g *graph[K, V]) climb(c uint32) uint32 {
	mark := uint32(none)
	for steps := uint(1); c != mark && !g.cells[c].root() && !g.cells[c].vacant(); steps++ {
		if steps&(steps-1) == 0 {
			mark = c
		}
		c = g.cells[c].next
	}
	return c
}

// cycleEnds returns the cells of the least and the greatest key on the cycle of
// c's component.
func (g *graph[K, V]) cycleEnds(c uint32) (least, greatest uint32) {
	start := g.parent(g.climb(c))
	least, greatest = start, start
	for c := g.parent(start); c != start; c = g.parent(c) {
		if g.less(c, least) {
			least = c
		} else if g.less(greatest, c) {
			greatest = c
		}
	}
	return least, greatest
}

// leastBelow returns the cell of the least key under a hole that has children.
// The last sibling's link leads back up, so the search needs no stack.
func (g *graph[K, V]) leastBelow(hole uint32) uint32 {
	least := g.firstChild(hole)
	for c := least; ; {
		if child := g.firstChild(c); child >= firstCell {
			c = child
		} else {
			for !sameTable(c, g.cells[c].next) {
				if c = g.cells[c].next; c == hole {
					return least
				}
			}
			c = g.cells[c].next
		}
		if g.less(c, least) {
			least = c
		}
	}
}
