package hicuckoo

import (
	"errors"
	"fmt"
	"reflect"
)

// check reports the first broken invariant. Together they are the canonical form.
func (m *Map[K, V]) check() error {
	t, g := m.t, &m.t.graph
	if band := t.points.For(t.len); band != t.band || len(g.cells) != firstCell+2*tableSize(band.Size, t.slack) {
		return fmt.Errorf("%d cells are the wrong number for %d entries", len(g.cells), t.len)
	}
	occupied, roots, children := 0, 0, 0
	for c := range uint32(len(g.cells)) {
		cell := &g.cells[c]
		if g.used.bit(c) == bit(cell.vacant()) {
			return fmt.Errorf("the bitmap is wrong about cell %d", c)
		}
		if cell.vacant() {
			if !reflect.ValueOf(cell).Elem().IsZero() {
				return fmt.Errorf("vacant cell %d is not zero", c)
			}
			continue
		}
		if err := t.checkCell(c); err != nil {
			return fmt.Errorf("cell %d, key %v: %w", c, cell.key, err)
		}
		occupied++
		roots += int(bit(cell.root()))
		for child := g.firstChild(c); child >= firstCell && child != c; child = g.cells[child].next {
			if next := g.cells[child].next; next != c && (next <= child || !sameTable(next, child)) {
				return fmt.Errorf("the children of cell %d are out of order", c)
			}
			children++
		}
	}
	if roots != 2*g.trees || children != occupied-roots || t.len != occupied-g.trees+len(g.stash.Items) {
		return fmt.Errorf("%d occupied cells, %d roots and %d children do not make %d trees and %d entries",
			occupied, roots, children, g.trees, t.len)
	}
	for i := range g.stash.Items {
		if err := t.checkStashed(i); err != nil {
			return fmt.Errorf("stashed key %v: %w", g.stash.Items[i].key, err)
		}
	}
	return nil
}

func (t *table[K, V]) checkCell(c uint32) error {
	g := &t.graph
	parent, top := g.parent(c), g.climb(c)
	if at := g.nests(t.hasher.Hash(g.cells[c].key)); at != (nests{c, parent}) && at != (nests{parent, c}) {
		return errors.New("the cell and its parent are not the key's nests")
	}
	switch twice := g.cells[c].key == g.cells[parent].key; {
	case g.cells[top].vacant():
		return errors.New("it is under a hole")
	case twice != g.cells[c].root():
		return errors.New("roots, and only they, must hold a key twice")
	case g.cells[top].root():
		if g.less(c, top) {
			return errors.New("it is less than its tree's root")
		}
	default:
		if least, _ := g.cycleEnds(c); least&1 != 0 {
			return errors.New("the least key on its cycle is in the second table")
		}
	}
	return nil
}

func (t *table[K, V]) checkStashed(i int) error {
	g := &t.graph
	s := &g.stash.Items[i]
	if e, _ := g.find(s.key, s.nests); e != &s.entry || s.nests != g.nests(t.hasher.Hash(s.key)) {
		return errors.New("it is not found where it is")
	}
	if g.cells[g.climb(s.a)].root() || g.cells[g.climb(s.b)].root() {
		return errors.New("a tree has room for it")
	}
	_, greatest := g.cycleEnds(s.a)
	if _, other := g.cycleEnds(s.b); other != greatest {
		return errors.New("it joins two components")
	}
	// Without the cycle's greatest key the component is a tree, in which the path
	// between the nests is what their ways to that key do not share.
	onPath := map[uint32]bool{greatest: true}
	for _, c := range [...]uint32{s.a, s.b} {
		for ; c != greatest; c = g.parent(c) {
			onPath[c] = !onPath[c]
		}
	}
	for c, on := range onPath {
		if on && g.rules.Order.Less(&s.key, &g.cells[c].key) {
			return errors.New("a greater key on a cycle is not stashed")
		}
	}
	return nil
}
