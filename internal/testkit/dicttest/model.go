package dicttest

import (
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var modelTests = []test{
	{"AgreesWithBuiltinMap", Subject.agreesWithBuiltinMap},
	{"AgreesWithBuiltinMapAtSize", Subject.agreesWithBuiltinMapAtSize},
}

func randomProgram(seed uint64, n int) []byte {
	program := make([]byte, n)
	rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8)}).Read(program)
	program[0] = byte(seed) // visits every hash in turn
	return program
}

func (s Subject) agreesWithBuiltinMap(t *testing.T) {
	programs := 60
	if testing.Short() {
		programs = 15
	}
	for seed := range uint64(programs) {
		s.interpret(t, randomProgram(seed, Size(3000)))
	}
}

// The programs stay small, so this one wanders up to many segments or pages,
// down again, and back.
func (s Subject) agreesWithBuiltinMapAtSize(t *testing.T) {
	n := Size(60_000)
	r := rand.New(rand.NewPCG(1, 2))
	m := machine{t: t, d: s.Open.ints.must(t, Config[uint64]{}), want: map[uint64]uint64{}}
	for _, insertPercent := range []int{90, 5, 60} {
		for range 2 * n {
			key := Key(r.IntN(n))
			if r.IntN(100) < insertPercent {
				m.insert(key)
			} else {
				m.delete(key)
			}
			m.lookup(Key(r.IntN(n)))
		}
		expect(t, m.d, m.want)
	}
}

// Fuzz runs arbitrary programs of operations, with changes during All, against
// the built-in map.
func (s Subject) Fuzz(f *testing.F) {
	for seed := range uint64(len(hashes)) {
		f.Add(randomProgram(seed, 200))
	}
	f.Fuzz(func(t *testing.T, program []byte) { s.interpret(t, program[:min(len(program), 2000)]) })
}

// A machine runs a program on a dictionary and a built-in map side by side.
type machine struct {
	t       *testing.T
	program []byte
	d       *Dict[uint64, uint64]
	want    map[uint64]uint64
	clock   uint64   // the latest value, so that no two are equal
	loops   []*audit // the calls of All in progress
}

// An audit is what one call of All owes, and what it has paid.
type audit struct {
	owed    map[uint64]uint64 // present throughout and not yet yielded
	yielded map[uint64]bool   // yielded and not deleted since
}

// interpret runs a program. Its first bytes choose the Config.
func (s Subject) interpret(t *testing.T, program []byte) {
	m := machine{t: t, program: program, want: map[uint64]uint64{}}
	m.d = s.Open.ints.must(t, Config[uint64]{
		Hash:     hashes[m.next()%uint64(len(hashes))].family,
		Capacity: int(m.next() * (m.next() % 2)),
		Seed:     hashfn.SeedOf(m.next()),
	})
	for len(m.program) > 0 {
		m.step()
	}
	expect(t, m.d, m.want)
}

func (m *machine) next() uint64 {
	if len(m.program) == 0 {
		return 0
	}
	b := m.program[0]
	m.program = m.program[1:]
	return uint64(b)
}

func (m *machine) step() {
	op, key := m.next(), m.next()
	switch {
	case op < 100:
		m.insert(key)
	case op < 170:
		m.delete(key)
	case op < 225:
		m.lookup(key)
	case op < 232:
		for i := range uint64(24) {
			m.insert(2*key + i)
		}
	case op < 239:
		for i := range uint64(32) {
			m.delete(2*key + i)
		}
	case op < 250:
		if len(m.loops) < 3 {
			m.all(key)
		}
	case op < 253:
		require.NoError(m.t, m.d.check())
	case op < 255:
		if len(m.loops) == 0 {
			old := m.d
			m.d = old.clone()
			old.Clear()
		}
	case key%2 == 0:
		m.d.Clear()
		clear(m.want)
		for _, a := range m.loops {
			clear(a.owed)
			clear(a.yielded)
		}
	}
	if m.d.Len() != len(m.want) {
		m.t.Fatalf("Len = %d, want %d", m.d.Len(), len(m.want))
	}
}

// compare checks what an operation returned against the built-in map, which has
// yet to undergo it.
func (m *machine) compare(op string, key uint64, got result[uint64]) {
	if value, ok := m.want[key]; got != pair(value, ok) {
		m.t.Fatalf("%s(%d) = %v, want {%d %t}", op, key, got, value, ok)
	}
}

func (m *machine) lookup(key uint64) { m.compare("Lookup", key, pair(m.d.Lookup(key))) }

func (m *machine) insert(key uint64) {
	m.clock++
	m.compare("Insert", key, pair(m.d.Insert(key, m.clock)))
	m.want[key] = m.clock
}

func (m *machine) delete(key uint64) {
	if !m.d.canDelete() {
		return
	}
	m.compare("Delete", key, pair(m.d.Delete(key)))
	delete(m.want, key)
	for _, a := range m.loops {
		delete(a.owed, key)
		delete(a.yielded, key)
	}
}

// all ranges over the dictionary, running further steps in the loop body. The
// argument sets how often, and whether the loop ends early.
func (m *machine) all(arg uint64) {
	a := &audit{owed: maps.Clone(m.want), yielded: map[uint64]bool{}}
	m.loops = append(m.loops, a)
	defer func() { m.loops = m.loops[:len(m.loops)-1] }()
	steps := uint64(0)
	for key, value := range m.d.All() {
		m.compare("All", key, pair(value, true))
		if a.yielded[key] {
			m.t.Fatalf("All yielded %d twice", key)
		}
		a.yielded[key] = true
		delete(a.owed, key)
		if steps++; arg%4 == 0 && steps > arg {
			return
		}
		if steps%(1+arg%16) == 0 && len(m.program) > 0 {
			m.step()
		}
	}
	require.Empty(m.t, a.owed, "entries that All left out")
}
