package orient

import "github.com/aviary/aviary/internal/base/entries"

const (
	stashSize = 8 // entries that may wait outside the bins (s in the paper)
	rehashes  = 3 // functions tried before the stash is allowed to overflow
)

// limitStash draws new hash functions if the keys are far from viable under this
// one. The paper promises nothing of such keys.
func (m *Map[K, V]) limitStash() {
	for tries := 0; len(m.stash) > m.stashLimit; tries++ {
		if tries == rehashes {
			m.stashLimit = 2 * len(m.stash) // these keys collide under any seed
			return
		}
		m.rehash()
	}
}

// rehash places every entry afresh under a new function.
func (m *Map[K, V]) rehash() {
	// The user's code may panic, so nothing changes until it has all run.
	hasher := m.source.Draw(uint64(m.rehashes + 1))
	hashes := make([]uint64, m.entries.Top())
	for i := range hashes {
		if e := m.entries.At(entries.Ref(i + 1)); e.Live() {
			hashes[i] = m.hashKept(&hasher, e.Key)
		}
	}
	m.hasher = hasher
	m.rehashes++

	for _, w := range m.words() {
		if w.isTombstone() {
			m.entries.Free(m.ref(*w))
		}
	}
	m.emptyBins()
	for i, hash := range hashes {
		if r := entries.Ref(i + 1); m.entries.At(r).Live() {
			m.entries.At(r).Rehash(hash)
			m.kicked = 0
			m.place(r, hash)
		}
	}
}

// emptyBins forgets where every entry is.
func (m *Map[K, V]) emptyBins() {
	m.bins.primary.Clear()
	m.bins.rare.clear()
	m.ranks.nodes.Clear()
	m.stash, m.rare = m.stash[:0], [2]rareSet{}
	m.tombstones, m.owed = 0, 0
}
