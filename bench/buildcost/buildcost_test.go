package buildcost

import (
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Only the built-in map is compiled here, since the others take seconds each.
func TestTheBuiltInMapGivesEveryFigure(t *testing.T) {
	s := Subjects[0]
	m, err := New(t.TempDir(), []Subject{s})
	require.NoError(t, err)
	for _, pkg := range []string{Ten, Importer} {
		var results []string
		for range 2 {
			_, err := m.Compile(s, pkg)
			require.NoError(t, err)
			file, _, err := goCommand(m.dir, "list", "-export", "-f", "{{.Export}}", s.path(pkg))
			require.NoError(t, err)
			results = append(results, file)
		}
		require.NotEqual(t, results[0], results[1], "%s came from the cache", pkg)
	}
	ten, lookup, err := m.Code(s)
	require.NoError(t, err)
	require.Greater(t, lookup, 16)
	require.Greater(t, ten, 90*16, "less than ninety more functions")
}

func TestEverySubjectsProgramsPassVet(t *testing.T) {
	m, err := New(t.TempDir(), Subjects)
	require.NoError(t, err)
	args := []string{"vet"}
	for _, s := range Subjects {
		args = append(args, s.path(Ten), s.path(owner))
	}
	_, _, err = goCommand(m.dir, args...)
	require.NoError(t, err)
}

func TestOnlyFunctionsAreCounted(t *testing.T) {
	const others = "  401000  100 T main.g[go.shape.struct { X int32 }]\n  402000  20 t local\n  500000  4000 D main.m0\n  0 U missing\n"
	total, lookup, err := sumText(others + "  403000  3 T main.f0x0\n")
	require.NoError(t, err)
	require.Equal(t, []int{123, 3}, []int{total, lookup})
	_, _, err = sumText(others)
	require.ErrorContains(t, err, lookupSymbol)
}

func TestTheWrongDirectoryIsNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	_, err := New(t.TempDir(), nil)
	require.ErrorContains(t, err, "must be in the benchmark's module")
}

// Compile time follows the machine code that the compiler makes, which unlike time can be counted.
func TestAPairOfTypesAddsLittleCode(t *testing.T) {
	if testing.Short() || runtime.GOARCH != "amd64" {
		t.Skip("links two programs for each table, and has limits for amd64")
	}
	limits := map[string]int{ // in bytes, with the ten calls that go with each pair
		"cuckoo.Map": 18_000, "cuckoo.StringMap": 14_000, "concurrent.Map": 17_000, "linear.Map": 35_000,
		"hicuckoo.Map": 37_000, "deamortized.Map": 13_000, "backyard.Map": 13_500,
	}
	subjects := slices.DeleteFunc(slices.Clone(Subjects), func(s Subject) bool { return limits[s.Name] == 0 })
	require.Len(t, subjects, len(limits))
	m, err := New(t.TempDir(), subjects)
	require.NoError(t, err)
	for _, s := range subjects {
		nine, _, err := m.Code(s)
		require.NoError(t, err)
		t.Logf("%s: %d bytes", s.Name, nine/9)
		assert.Less(t, nine/9, limits[s.Name], s.Name)
	}
}
