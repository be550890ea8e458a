package orient

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/param"
)

const (
	minOutDegree = 3  // with one primary edge a vertex, a walk would have no choices
	maxOutDegree = 32 // above any rank, so that no edge would ever be flipped
)

// The errors of [Forest.Link]. Test for them with [errors.Is].
var (
	ErrCycle  = errors.New("orient: the edge would close a cycle")
	ErrLoop   = errors.New("orient: the edge joins a vertex to itself")
	ErrVertex = errors.New("orient: vertex out of range")
)

// ForestConfig configures a [Forest].
type ForestConfig struct {
	// Vertices is the number of vertices, which are named from 0 (n in the paper).
	Vertices int

	// Seed makes the walks, and so the orientation, reproducible. Zero draws one.
	Seed hashfn.Seed

	// OutDegree bounds the edges out of a vertex, from 3 to 32 (k+1 in Theorem 6).
	// A higher bound takes more memory and fewer flips. Zero means 3.
	OutDegree int

	// WalkLength bounds the flips of a Link, up to 32. Shorter walks use up
	// volunteers faster. Zero means ⌈2 log log n / log k⌉: 9 for a million vertices.
	WalkLength int
}

// A Forest is a growing set of edges with no cycle, each directed so that few
// leave any vertex. Make one with [NewForest] or [NewForestWith].
//
// Link needs the Forest to itself. Any number of goroutines may call the other
// methods at once. The zero value and a nil pointer have no vertices. A Forest is a
// reference: a copy of it shares its edges.
type Forest struct {
	_ [0]func() // Forests are not comparable
	t *forest
}

type forest struct {
	out      []uint32 // degree slots per vertex: the target plus one, or zero
	degree   int
	vertices int
	ranks    ranks
	dancer   dancer

	edges, flips, mostFlips int
}

// ForestStats describes a [Forest].
type ForestStats struct {
	Vertices   int
	Edges      int
	WalkLength int // the limit in force
	Flips      int // edges reversed by all calls of Link
	MostFlips  int // edges reversed by one
	Volunteers int // vertices that have reached the greatest out-degree allowed
	Retries    int // walks that ended at such a vertex and were abandoned
	Fallbacks  int // links for which every walk failed, so that a search took over
	Bytes      int // memory held
}

// NewForest returns a Forest of that many vertices and no edges, with out-degree
// at most 3. It treats a negative or excessive number as 0.
func NewForest(vertices int) *Forest {
	return newForest(ForestConfig{Vertices: capacity.Hint(vertices, vertexBytes(minOutDegree)), OutDegree: minOutDegree})
}

// NewForestWith returns a Forest with no edges, or an error that names each field
// of c that is out of range.
func NewForestWith(c ForestConfig) (*Forest, error) {
	err := param.Settle("orient: ForestConfig.OutDegree", &c.OutDegree, minOutDegree, maxOutDegree, minOutDegree)
	err = errors.Join(err,
		param.Check("orient: ForestConfig.Vertices", c.Vertices, capacity.Max(vertexBytes(c.OutDegree))),
		param.Check("orient: ForestConfig.WalkLength", c.WalkLength, maxWalk),
	)
	if err != nil {
		return nil, err
	}
	return newForest(c), nil
}

func vertexBytes(degree int) uintptr { return 4*uintptr(degree) + unsafe.Sizeof(rankNode{}) }

func newForest(c ForestConfig) *Forest {
	t := &forest{
		out:      make([]uint32, c.Vertices*c.OutDegree),
		degree:   c.OutDegree,
		vertices: c.Vertices,
		ranks:    makeRanks(c.Vertices),
		dancer:   newDancer(c.OutDegree-1, hashing.Seed(c.Seed).OrNew()),
	}
	t.dancer.fit(c.Vertices, c.WalkLength)
	return &Forest{t: t}
}

// noForest stands for the zero value. Nothing can change it, since it has no vertices.
var noForest forest

func (f *Forest) table() *forest {
	if f == nil || f.t == nil {
		return &noForest
	}
	return f.t
}

// Link adds an edge between u and v, and returns the number of older edges that
// it reversed to make room: at most the walk length, unless Stats counts a
// fallback. It takes constant amortized time, and O(log n) to refuse a cycle.
//
// The error is [ErrVertex], [ErrLoop], or [ErrCycle] if u and v are connected
// already, and then nothing has changed.
func (f *Forest) Link(u, v int) (flips int, err error) {
	t := f.table()
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	for _, w := range [...]int{u, v} {
		if !t.has(w) {
			return 0, fmt.Errorf("%w: %d, in a forest of %d", ErrVertex, w, t.vertices)
		}
	}
	if u == v {
		return 0, ErrLoop
	}
	source, target, join, apart := t.ranks.compare(uint32(u), uint32(v))
	if !apart {
		return 0, ErrCycle
	}
	t.ranks.unite(join)
	flips = t.dancer.plan(t, source)
	*t.at(t.dancer.reverse(t, flips)) = target + 1
	t.edges++
	t.flips += flips
	t.mostFlips = max(t.mostFlips, flips)
	return flips, nil
}

// Out yields the vertices that v's edges point to when the loop starts, and
// nothing if v is out of range. It takes constant time.
func (f *Forest) Out(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		t := f.table()
		if !t.has(v) {
			return
		}
		var slots [maxOutDegree]uint32 // a copy, since the loop body may Link
		for _, target := range slots[:copy(slots[:], t.slots(v))] {
			if target != 0 && !yield(int(target-1)) {
				return
			}
		}
	}
}

// Adjacent reports whether an edge joins u and v, in either direction. It takes
// constant time, and is false for a vertex out of range.
func (f *Forest) Adjacent(u, v int) bool {
	t := f.table()
	return t.has(u) && t.has(v) &&
		(slices.Contains(t.slots(u), uint32(v+1)) || slices.Contains(t.slots(v), uint32(u+1)))
}

// Stats describes f in constant time.
func (f *Forest) Stats() ForestStats {
	t := f.table()
	if t == &noForest {
		return ForestStats{}
	}
	return ForestStats{
		Vertices:   t.vertices,
		Edges:      t.edges,
		WalkLength: t.dancer.length,
		Flips:      t.flips,
		MostFlips:  t.mostFlips,
		Volunteers: t.dancer.volunteers,
		Retries:    t.dancer.retries,
		Fallbacks:  t.dancer.fallbacks,
		Bytes:      int(unsafe.Sizeof(*t)) + 4*len(t.out) + t.ranks.nodes.Bytes(),
	}
}

func (t *forest) has(v int) bool       { return uint(v) < uint(t.vertices) }
func (t *forest) slots(v int) []uint32 { return t.out[v*t.degree:][:t.degree] }
func (t *forest) at(s slot) *uint32    { return &t.out[int(s.vertex)*t.degree+int(s.index)] }

func (t *forest) vacant(s slot) bool   { return *t.at(s) == 0 }
func (t *forest) target(s slot) uint32 { return *t.at(s) - 1 }
func (t *forest) flip(from, to slot)   { *t.at(to) = from.vertex + 1 }

// check reports the first broken invariant.
func (t *forest) check() error {
	edges, trees := 0, 0
	for u := range t.vertices {
		if t.ranks.at(uint32(u)).parent() == 0 {
			trees++
		}
		for v := range (&Forest{t: t}).Out(u) {
			edges++
			if _, _, _, apart := t.ranks.compare(uint32(u), uint32(v)); apart || slices.Contains(t.slots(v), uint32(u+1)) {
				return fmt.Errorf("the edge from %d to %d is doubled, or unknown to the ranks", u, v)
			}
		}
	}
	if edges != t.edges || edges+trees != t.vertices {
		return fmt.Errorf("%d edges are stored and %d counted, in %d trees on %d vertices", edges, t.edges, trees, t.vertices)
	}
	return nil
}
