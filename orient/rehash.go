package orient

import "github.com/aviary/aviary/internal/base/entries"

const (
	stashSize = 8 // entries that may wait outside the bins (s in the paper)
	rehashes  = 3 // functions tried before the stash is allowed to overflow
)

// limitStash draws new hash functions if the keys are far from viable under this
// one. The paper promises nothing of such keys.
func (t *table[K, V]) limitStash() {
	for tries := 0; len(t.stash) > t.stashLimit; tries++ {
		if tries == rehashes {
			t.stashLimit = 2 * len(t.stash) // these keys collide under any seed
			return
		}
		t.rehash()
	}
}

// rehash places every entry afresh under a new function.
func (t *table[K, V]) rehash() {
	// The user's code may panic, so nothing changes until it has all run.
	hasher := t.source.Draw(uint64(t.rehashes + 1))
	hashes := make([]uint64, t.entries.Top())
	for i := range hashes {
		if e := t.entries.At(entries.Ref(i + 1)); e.Live() {
			hashes[i] = t.hashKept(&hasher, e.Key)
		}
	}
	t.hasher = hasher
	t.rehashes++

	for _, w := range t.words() {
		if w.isTombstone() {
			t.entries.Free(t.ref(*w))
		}
	}
	t.emptyBins()
	for i, hash := range hashes {
		if r := entries.Ref(i + 1); t.entries.At(r).Live() {
			t.entries.At(r).Rehash(hash)
			t.kicked = 0
			t.place(r, hash)
		}
	}
}

// emptyBins forgets where every entry is.
func (t *table[K, V]) emptyBins() {
	t.bins.primary.Clear()
	t.bins.rare.clear()
	t.ranks.nodes.Clear()
	t.stash, t.rare = t.stash[:0], [2]rareSet{}
	t.tombstones, t.owed = 0, 0
}
