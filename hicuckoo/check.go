package hicuckoo

import (
	"errors"
	"fmt"
	"reflect"
)

// check reports the first broken invariant. Together they are the canonical form.
func (m *Map[K, V]) check() error {
	if band := m.points.For(m.len); band != m.band || len(m.cells) != firstCell+2*tableSize(band.Size, m.slack) {
		return fmt.Errorf("%d cells are the wrong number for %d entries", len(m.cells), m.len)
	}
	occupied, roots, children := 0, 0, 0
	for c := range uint32(len(m.cells)) {
		cell := &m.cells[c]
		if m.used.bit(c) == bit(cell.vacant()) {
			return fmt.Errorf("the bitmap is wrong about cell %d", c)
		}
		if cell.vacant() {
			if !reflect.ValueOf(cell).Elem().IsZero() {
				return fmt.Errorf("vacant cell %d is not zero", c)
			}
			continue
		}
		if err := m.checkCell(c); err != nil {
			return fmt.Errorf("cell %d, key %v: %w", c, cell.key, err)
		}
		occupied++
		roots += int(bit(cell.root()))
		for child := m.firstChild(c); child >= firstCell && child != c; child = m.cells[child].next {
			if next := m.cells[child].next; next != c && (next <= child || !sameTable(next, child)) {
				return fmt.Errorf("the children of cell %d are out of order", c)
			}
			children++
		}
	}
	if roots != 2*m.trees || children != occupied-roots || m.len != occupied-m.trees+len(m.stash.Items) {
		return fmt.Errorf("%d occupied cells, %d roots and %d children do not make %d trees and %d entries",
			occupied, roots, children, m.trees, m.len)
	}
	for i := range m.stash.Items {
		if err := m.checkStashed(i); err != nil {
			return fmt.Errorf("stashed key %v: %w", m.stash.Items[i].key, err)
		}
	}
	return nil
}

func (m *Map[K, V]) checkCell(c uint32) error {
	parent, top := m.parent(c), m.climb(c)
	if at := m.nests(m.hasher.Hash(m.cells[c].key)); at != (nests{c, parent}) && at != (nests{parent, c}) {
		return errors.New("the cell and its parent are not the key's nests")
	}
	switch twice := m.cells[c].key == m.cells[parent].key; {
	case m.cells[top].vacant():
		return errors.New("it is under a hole")
	case twice != m.cells[c].root():
		return errors.New("roots, and only they, must hold a key twice")
	case m.cells[top].root():
		if m.less(c, top) {
			return errors.New("it is less than its tree's root")
		}
	default:
		if least, _ := m.cycleEnds(c); least&1 != 0 {
			return errors.New("the least key on its cycle is in the second table")
		}
	}
	return nil
}

func (m *Map[K, V]) checkStashed(i int) error {
	s := &m.stash.Items[i]
	if e, _ := m.find(s.key, s.nests); e != &s.entry || s.nests != m.nests(m.hasher.Hash(s.key)) {
		return errors.New("it is not found where it is")
	}
	if m.cells[m.climb(s.a)].root() || m.cells[m.climb(s.b)].root() {
		return errors.New("a tree has room for it")
	}
	_, greatest := m.cycleEnds(s.a)
	if _, other := m.cycleEnds(s.b); other != greatest {
		return errors.New("it joins two components")
	}
	// Without the cycle's greatest key the component is a tree, in which the path
	// between the nests is what their ways to that key do not share.
	onPath := map[uint32]bool{greatest: true}
	for _, c := range [...]uint32{s.a, s.b} {
		for ; c != greatest; c = m.parent(c) {
			onPath[c] = !onPath[c]
		}
	}
	for c, on := range onPath {
		if on && m.order.Less(&s.key, &m.cells[c].key) {
			return errors.New("a greater key on a cycle is not stashed")
		}
	}
	return nil
}
