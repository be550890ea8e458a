package loops

import "slices"

// marks is a set of positions. The first few need no allocation, and most loops
// never have more. The zero value is empty.
type marks struct {
	few  [8]Position
	n    int // of few in use
	many bitmap
}

func (m *marks) empty() bool { return m.n == 0 && m.many.empty() }

func (m *marks) has(p Position) bool { return slices.Contains(m.few[:m.n], p) || m.many.has(p) }

func (m *marks) add(p Position) {
	switch {
	case slices.Contains(m.few[:m.n], p):
	case m.n < len(m.few) && m.many.empty():
		m.few[m.n] = p
		m.n++
	default:
		m.many.add(p)
	}
}

// remove reports whether p was in the set.
func (m *marks) remove(p Position) bool {
	i := slices.Index(m.few[:m.n], p)
	if i < 0 {
		return m.many.remove(p)
	}
	m.n--
	m.few[i] = m.few[m.n]
	return true
}

// pop removes a position from a set that is not empty, and returns it.
func (m *marks) pop() Position {
	if m.n == 0 {
		return m.many.pop()
	}
	m.n--
	return m.few[m.n]
}
