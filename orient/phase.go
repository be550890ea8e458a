package orient

// binsPerDelete is the number of bins that a Delete rebuilds (1/ε in the paper).
// More would make deletes slower; fewer would need more bins an entry.
const binsPerDelete = 16

// rebuild moves the entries of up to n more bins from the old half to the current
// one, and reports whether the old half is now empty. It stops early if the
// operation runs out of kickouts.
func (m *Map[K, V]) rebuild(n int) (done bool) {
	old := m.ranks.phase + 1
	for ; n > 0 && m.rebuilt < m.vertices; n-- {
		v := int(m.rebuilt)
		if h := m.bins.primary.At(v).half(old); h[0]|h[1] != 0 && !m.drain(h) {
			return false
		}
		if h := m.bins.rare.At(v).half(old); h[0]|h[1] != 0 && !m.drain(h) {
			return false
		}
		m.ranks.wipe(m.rebuilt)
		m.rebuilt++
	}
	return m.rebuilt == m.vertices
}

// drain empties two slots of the old half, and reports whether it could.
func (m *Map[K, V]) drain(slots *[2]word) bool {
	for i, w := range slots {
		if w.isTombstone() {
			m.entries.Free(m.ref(w))
		} else if w != 0 && !m.place(m.ref(w)) {
			return false
		}
		slots[i] = 0
	}
	return true
}

// nextPhase begins an empty graph in the half that rebuild has emptied, and gives
// the stashed entries the first claim on it.
func (m *Map[K, V]) nextPhase() {
	m.phases++
	m.ranks.phase++
	m.vertices, m.rebuilt = uint32(m.layout.Size()), 0
	m.rare[m.ranks.phase%2] = 0

	waiting := m.stash
	m.stash = m.stash[:0] // it is refilled no faster than this loop reads
	for _, r := range waiting {
		if !m.place(r) {
			m.spill(r)
		}
	}
}
