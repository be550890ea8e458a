package orient

import (
	"math/bits"
	"math/rand/v2"

	"github.com/aviary/aviary/internal/base/hashing"
)

// maxWalk bounds a configured walk. It also bounds a search, since a binary tree
// that is complete to this depth has more vertices than 32 bits can name.
const maxWalk = 32

// A slot is a place for one edge out of a vertex. A vertex's primary slots come
// first, and then its secondary slot.
type slot struct{ vertex, index uint32 }

// A graph is an oriented forest, as the walk sees it.
type graph interface {
	// vacant reports whether s holds no edge.
	vacant(s slot) bool

	// target returns the vertex that the edge in s points to.
	target(s slot) uint32

	// flip reverses the edge in from, by writing it in a slot of its target.
	flip(from, to slot)
}

// A dancer makes room for new edges by the dancing walk (section 2).
type dancer struct {
	primaries uint32 // primary slots per vertex (k in the paper)
	length    int    // steps in a walk (c log log n)
	attempts  int    // walks before the search takes over (d log n)
	random    rand.PCG

	// path is the latest plan: the edge in each slot points to the vertex of
	// the next, and the last slot is vacant.
	path [maxWalk + 1]slot

	volunteers, retries, fallbacks int
}

func newDancer(primaries int, seed hashing.Seed) dancer {
	d := dancer{primaries: uint32(primaries)}
	d.random.Seed(seed.Word("walk", 0), seed.Word("walk", 1))
	return d
}

// fit sets the limits for a graph of n vertices. A length of zero means the
// least at which a walk can end at log² n vertices: the paper's, with c = 2.
func (d *dancer) fit(n, length int) {
	log := bits.Len(uint(max(n, 2) - 1))
	d.length, d.attempts = length, 2*log
	if length == 0 {
		for ends := 1; ends < max(log*log, 2); ends *= int(d.primaries) {
			d.length++
		}
	}
}

// plan finds a path whose reversal would free a slot of source, and returns its
// number of edges. It does not change g.
func (d *dancer) plan(g graph, source uint32) (flips int) {
	for range d.attempts {
		if flips, ok := d.walk(g, source); ok {
			return flips
		}
		d.retries++
	}
	// Here the paper declares failure. Deepening by one edge at a time finds the
	// nearest vacancy with no queue, for at most twice the work of the last pass.
	d.fallbacks++
	for !d.search(g, source, 0, flips) {
		flips++
	}
	return flips
}

// walk follows random primary edges until it meets a vacant primary slot or has
// gone its length. It passes vacant secondary slots by: only the last vertex may
// volunteer one, so that volunteers are spread too thinly to run out anywhere.
func (d *dancer) walk(g graph, v uint32) (flips int, ok bool) {
	for ; !d.vacancy(g, v, 0, d.primaries, flips); flips++ {
		if flips == d.length {
			return flips, d.vacancy(g, v, d.primaries, d.primaries+1, flips)
		}
		d.path[flips] = slot{v, hashing.Reduce(uint32(d.random.Uint64()), d.primaries)}
		v = g.target(d.path[flips])
	}
	return flips, true
}

// search extends the path from v, which is depth edges along it, to a vacancy of
// either kind at exactly limit edges. There must be none nearer.
func (d *dancer) search(g graph, v uint32, depth, limit int) bool {
	if depth == limit {
		return d.vacancy(g, v, 0, d.primaries+1, depth)
	}
	for i := range d.primaries {
		d.path[depth] = slot{v, i}
		if d.search(g, g.target(slot{v, i}), depth+1, limit) {
			return true
		}
	}
	return false
}

// vacancy ends the path at the first vacant slot of v from lo up to hi, if any.
func (d *dancer) vacancy(g graph, v, lo, hi uint32, depth int) bool {
	for i := lo; i < hi; i++ {
		if g.vacant(slot{v, i}) {
			d.path[depth] = slot{v, i}
			return true
		}
	}
	return false
}

// reverse carries out the latest plan, and returns the slot of its source, which
// the caller must overwrite.
func (d *dancer) reverse(g graph, flips int) slot {
	if d.path[flips].index == d.primaries {
		d.volunteers++
	}
	for i := flips; i > 0; i-- {
		g.flip(d.path[i-1], d.path[i])
	}
	return d.path[0]
}
