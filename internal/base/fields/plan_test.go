package fields

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCompareFollowsDeclarationOrder(t *testing.T) {
	type inner struct {
		on bool
		n  uint32
	}
	type key struct {
		a    int8
		_    float64
		id   [2]byte
		name string
		in   [2]inner
		z    int
	}
	ascending := []key{
		{a: -128}, {a: -1}, {z: -1}, {}, {z: 1},
		{in: [2]inner{1: {n: 1}}}, {in: [2]inner{1: {n: 1 << 31}}}, {in: [2]inner{1: {on: true}}},
		{in: [2]inner{0: {n: 1}}}, {name: "a"}, {name: "ab"}, {name: "b"},
		{id: [2]byte{0, 255}}, {id: [2]byte{1, 0}}, {a: 127},
	}
	plan, err := PlanOf[key]()
	require.NoError(t, err)
	for i := range ascending {
		for j := range ascending {
			require.Equal(t, cmp.Compare(i, j), plan.Compare(&ascending[i], &ascending[j]), "keys %d and %d", i, j)
		}
	}
}

func TestPlanOfNamesTheOffendingField(t *testing.T) {
	type point struct{ At [2]struct{ X float32 } }
	_, err := PlanOf[point]()
	require.ErrorContains(t, err, "fields.point")
	require.ErrorContains(t, err, "field At: field X: float32 has two zeros")
	_, err = PlanOf[*int]()
	require.ErrorContains(t, err, "*int is compared by address")
	_, err = PlanOf[error]()
	require.ErrorContains(t, err, "error can hold a value of any type")
}
