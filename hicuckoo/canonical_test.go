package hicuckoo

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// edges gives each key its nests. Keys are above zero.
type edges map[int]nests

// edge returns the nests of a key with h0 = a and h1 = b.
func edge(a, b int) nests { return nests{uint32(firstCell + 2*a), uint32(firstCell + 2*b + 1)} }

// A layout is the key in each cell, or zero, and the stashed keys.
type layout struct{ cells, stash []int }

// reach returns the cells connected to c without the key skip, and the keys that
// connect them, in order.
func (es edges) reach(c uint32, skip int) (cells []uint32, keys []int) {
	cells = []uint32{c}
	for i := 0; i < len(cells); i++ {
		for key, at := range es {
			if key != skip && (at.a == cells[i] || at.b == cells[i]) && !slices.Contains(keys, key) {
				keys = append(keys, key)
				if far := at.a ^ at.b ^ cells[i]; !slices.Contains(cells, far) {
					cells = append(cells, far)
				}
			}
		}
	}
	slices.Sort(keys)
	return cells, keys
}

// offCycle reports whether key is the only way between its nests.
func (es edges) offCycle(key int) bool {
	cells, _ := es.reach(es[key].a, key)
	return !slices.Contains(cells, es[key].b)
}

// canonical builds the layout of section 3.1 from its definition.
func canonical(all edges, size int) layout {
	l, es := layout{cells: make([]int, size)}, maps.Clone(all)
	for _, at := range all {
		if l.cells[at.a] != 0 {
			continue
		}
		cells, keys := es.reach(at.a, 0)
		for len(keys) > len(cells) {
			greatest := slices.Max(slices.DeleteFunc(keys, es.offCycle))
			l.stash = append(l.stash, greatest)
			delete(es, greatest)
			cells, keys = es.reach(at.a, 0)
		}
		first := keys[0]
		if len(keys) < len(cells) {
			l.cells[es[first].b] = first
		} else {
			first = slices.Min(slices.DeleteFunc(slices.Clone(keys), es.offCycle))
		}
		l.cells[es[first].a] = first
		// A key with one nest taken has no choice.
		for keys = slices.DeleteFunc(keys, func(key int) bool { return key == first }); len(keys) > 0; {
			keys = slices.DeleteFunc(keys, func(key int) bool {
				a, b := &l.cells[es[key].a], &l.cells[es[key].b]
				if *a != 0 {
					a, b = b, a
				}
				if *b != 0 {
					*a = key
				}
				return *b != 0
			})
		}
	}
	slices.Sort(l.stash)
	return l
}

func layoutOf(g *graph[int, int]) (l layout) {
	for _, c := range g.cells {
		l.cells = append(l.cells, c.key)
	}
	for _, s := range g.stash.Items {
		l.stash = append(l.stash, s.key)
	}
	return l
}

func expectCanonical(t *testing.T, g *graph[int, int], es edges) {
	got, want := layoutOf(g), canonical(es, len(g.cells))
	if !slices.Equal(got.cells, want.cells) || !slices.Equal(got.stash, want.stash) {
		t.Helper()
		t.Fatalf("keys %v have layout %v; want %v", es, got, want)
	}
}

// A rig is a graph whose keys have chosen nests. It compares the layout with the
// definition after every update.
type rig struct {
	t *testing.T
	*graph[int, int]
	edges edges
}

func newRig(t *testing.T) rig {
	return rig{t, &seeded[int, int](t, Config[int]{}).t.graph, edges{}}
}

func (r rig) insert(key int, at nests) {
	r.place(entry[int, int]{-key, key}, at)
	r.edges[key] = at
	expectCanonical(r.t, r.graph, r.edges)
}

func (r rig) delete(key int) {
	e, c := r.find(key, r.edges[key])
	if e == nil || e.value != -key {
		r.t.Fatalf("of keys %v, %d has entry %v", r.edges, key, e)
	}
	if c == none {
		r.stash.Delete(r.stashIndex(key))
	} else {
		r.remove(c)
	}
	delete(r.edges, key)
	expectCanonical(r.t, r.graph, r.edges)
}

// Every graph is reached by inserting each of its keys last, and left by deleting
// each. Since the links come back too, that covers every history.
func TestEveryTinyGraphIsCanonical(t *testing.T) {
	for _, c := range []struct{ left, right, keys int }{{2, 2, 6}, {3, 2, 5}, {3, 3, 4}} {
		if testing.Short() {
			c.keys -= 2
		}
		r := newRig(t)
		var extend func(n int)
		extend = func(n int) {
			for i := range c.left * c.right {
				r.insert(n, edge(i/c.right, i%c.right))
				before := slices.Clone(r.cells)
				for key := 1; key < n; key++ {
					at := r.edges[key]
					r.delete(key)
					r.place(entry[int, int]{-key, key}, at)
					if r.edges[key] = at; !slices.Equal(before, r.cells) {
						t.Fatalf("keys %v: inserting %d last gives %v; want %v", r.edges, key, r.cells, before)
					}
				}
				if n < c.keys {
					extend(n + 1)
				}
				r.delete(n)
			}
		}
		extend(1)
	}
}

func TestRandomDenseHistoriesAreCanonical(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range dicttest.Size(8000) / 100 {
		r, size, keys := newRig(t), 2+random.IntN(8), 6+random.IntN(30)
		for range 150 {
			if key := 1 + random.IntN(keys); r.edges[key] == (nests{}) {
				r.insert(key, edge(random.IntN(size), random.IntN(size)))
			} else {
				r.delete(key)
			}
		}
	}
}

func TestMapIsCanonicalAsItGrowsAndShrinks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	m, present := seeded[int, int](t, Config[int]{}), map[int]bool{}
	for step := range 1000 {
		if key := 1 + random.IntN(80); random.IntN(10) < []int{9, 1}[step/250%2] {
			m.Insert(key, step)
			present[key] = true
		} else {
			m.Delete(key)
			delete(present, key)
		}
		es := edges{}
		for key := range present {
			es[key] = m.t.graph.nests(m.t.hasher.Hash(key))
		}
		expectCanonical(t, &m.t.graph, es)
	}
}

func TestInputsThatBreakThePrintedProcedures(t *testing.T) {
	e00, e01, e10, e11 := edge(0, 0), edge(0, 1), edge(1, 0), edge(1, 1)
	for _, c := range []struct {
		name  string
		nests []nests // of keys 1, 2, ...
		steps []int   // a negative key is deleted
		want  layout  // T0[0], T1[0], T0[1], T1[1]
	}{
		{"the stash is not what ascending order leaves over",
			[]nests{e00, e00, e11, e11, e01}, []int{1, 2, 3, 4, 5}, layout{[]int{1, 2, 3, 5}, []int{4}}},
		{"a new least key closes a cycle",
			[]nests{e00, e00}, []int{2, 1}, layout{[]int{1, 2, 0, 0}, nil}},
		{"both paths meet the cycle at one point",
			[]nests{e00, e01, e10, e10, e01}, []int{1, 2, 3, 5, 4}, layout{[]int{1, 4, 3, 2}, []int{5}}},
		{"a bridging key returns before a lesser inner one",
			[]nests{e00, e00, e01, e11, e11, e01}, []int{1, 2, 3, 4, 5, 6, -3}, layout{[]int{1, 2, 4, 6}, []int{5}}},
		{"a key returns to the vacated cell alone",
			[]nests{e00, e00, e01, e01}, []int{1, 2, 3, 4, -3}, layout{[]int{1, 2, 0, 4}, nil}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := newRig(t)
			for _, key := range c.steps {
				if key < 0 {
					r.delete(-key)
				} else {
					r.insert(key, c.nests[key-1])
				}
			}
			got := layoutOf(r.graph)
			require.Equal(t, c.want, layout{got.cells[firstCell:][:4], got.stash})
		})
	}
}
