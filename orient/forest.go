package orient

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"sync"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/param"
	"github.com/aviary/aviary/internal/format/encode"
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
// methods at once. The zero value has no vertices.
type Forest struct {
	_ [0]sync.Mutex // so that go vet reports a copy
	opaque

	out      []uint32 // degree slots per vertex: the target plus one, or zero
	degree   int
	vertices int
	ranks    ranks
	dancer   dancer

	edges, flips, mostFlips int
}

// opaque makes the encoders refuse a Forest.
type opaque encode.Opaque[Forest]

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
	f := &Forest{
		out:      make([]uint32, c.Vertices*c.OutDegree),
		degree:   c.OutDegree,
		vertices: c.Vertices,
		ranks:    makeRanks(c.Vertices),
		dancer:   newDancer(c.OutDegree-1, hashing.Seed(c.Seed).OrNew()),
	}
	f.dancer.fit(c.Vertices, c.WalkLength)
	return f
}

// Link adds an edge between u and v, and returns the number of older edges that
// it reversed to make room: at most the walk length, unless Stats counts a
// fallback. It takes constant amortized time, and O(log n) to refuse a cycle.
//
// The error is [ErrVertex], [ErrLoop], or [ErrCycle] if u and v are connected
// already, and then nothing has changed.
func (f *Forest) Link(u, v int) (flips int, err error) {
	if invariant.Enabled {
		defer invariant.Check(f.check)
	}
	for _, w := range [...]int{u, v} {
		if !f.has(w) {
			return 0, fmt.Errorf("%w: %d, in a forest of %d", ErrVertex, w, f.vertices)
		}
	}
	if u == v {
		return 0, ErrLoop
	}
	source, target, join, apart := f.ranks.compare(uint32(u), uint32(v))
	if !apart {
		return 0, ErrCycle
	}
	f.ranks.unite(join)
	flips = f.dancer.plan(f, source)
	*f.at(f.dancer.reverse(f, flips)) = target + 1
	f.edges++
	f.flips += flips
	f.mostFlips = max(f.mostFlips, flips)
	return flips, nil
}

// Out yields the vertices that v's edges point to when the loop starts, and
// nothing if v is out of range. It takes constant time.
func (f *Forest) Out(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if !f.has(v) {
			return
		}
		var slots [maxOutDegree]uint32 // a copy, since the loop body may Link
		for _, target := range slots[:copy(slots[:], f.slots(v))] {
			if target != 0 && !yield(int(target-1)) {
				return
			}
		}
	}
}

// Adjacent reports whether an edge joins u and v, in either direction. It takes
// constant time, and is false for a vertex out of range.
func (f *Forest) Adjacent(u, v int) bool {
	return f.has(u) && f.has(v) &&
		(slices.Contains(f.slots(u), uint32(v+1)) || slices.Contains(f.slots(v), uint32(u+1)))
}

// Stats describes f in constant time.
func (f *Forest) Stats() ForestStats {
	return ForestStats{
		Vertices:   f.vertices,
		Edges:      f.edges,
		WalkLength: f.dancer.length,
		Flips:      f.flips,
		MostFlips:  f.mostFlips,
		Volunteers: f.dancer.volunteers,
		Retries:    f.dancer.retries,
		Fallbacks:  f.dancer.fallbacks,
		Bytes:      int(unsafe.Sizeof(*f)) + 4*len(f.out) + f.ranks.nodes.Bytes(),
	}
}

func (f *Forest) has(v int) bool       { return uint(v) < uint(f.vertices) }
func (f *Forest) slots(v int) []uint32 { return f.out[v*f.degree:][:f.degree] }
func (f *Forest) at(s slot) *uint32    { return &f.out[int(s.vertex)*f.degree+int(s.index)] }

func (f *Forest) vacant(s slot) bool   { return *f.at(s) == 0 }
func (f *Forest) target(s slot) uint32 { return *f.at(s) - 1 }
func (f *Forest) flip(from, to slot)   { *f.at(to) = from.vertex + 1 }

// check reports the first broken invariant.
func (f *Forest) check() error {
	edges, trees := 0, 0
	for u := range f.vertices {
		if f.ranks.at(uint32(u)).parent() == 0 {
			trees++
		}
		for v := range f.Out(u) {
			edges++
			if _, _, _, apart := f.ranks.compare(uint32(u), uint32(v)); apart || slices.Contains(f.slots(v), uint32(u+1)) {
				return fmt.Errorf("the edge from %d to %d is doubled, or unknown to the ranks", u, v)
			}
		}
	}
	if edges != f.edges || edges+trees != f.vertices {
		return fmt.Errorf("%d edges are stored and %d counted, in %d trees on %d vertices", edges, f.edges, trees, f.vertices)
	}
	return nil
}
