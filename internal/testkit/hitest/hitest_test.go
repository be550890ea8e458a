package hitest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/history/secret"
)

func TestDumpSeesEverythingButAddresses(t *testing.T) {
	type node struct {
		name  string
		spare []Padded
		next  [2]*node
	}
	build := func(change func(*node)) []byte {
		last := &node{name: strings.Clone("last"), spare: make([]Padded, 1, 2)}
		first := &node{next: [2]*node{1: last}}
		last.next[0] = first
		change(last)
		return Dump(first)
	}
	plain := build(func(*node) {})
	require.Equal(t, plain, build(func(*node) {}))
	for name, change := range map[string]func(*node){
		"text":     func(n *node) { n.name = "lost" },
		"spare":    func(n *node) { n.spare[:2][1].Large = 1 },
		"capacity": func(n *node) { n.spare = n.spare[:1:1] },
		"link":     func(n *node) { n.next[0] = n },
	} {
		require.NotEqual(t, plain, build(change), name)
	}
	require.True(t, Dirty(1, 1) == Dirty(1, 2))
	require.NotEqual(t, build(func(n *node) { n.spare[0] = Dirty(1, 1) }), build(func(n *node) { n.spare[0] = Dirty(1, 2) }))
	require.Panics(t, func() { Dump(new(map[int]int)) })
}

func TestPermutationsYieldsEachOrderOnce(t *testing.T) {
	seen := map[[4]int]bool{}
	for order := range Permutations(4) {
		require.ElementsMatch(t, []int{0, 1, 2, 3}, order)
		require.False(t, seen[[4]int(order)])
		seen[[4]int(order)] = true
	}
	require.Len(t, seen, 24)
}

func TestDeviationIsStandardNormalForEqualDice(t *testing.T) {
	SeedSecrets(t, 1)
	die := func(sides int) History { return func() string { return string(rune(secret.IntN(sides))) } }
	var zs, squares []float64
	for range 300 {
		z := deviation(t, 200, []History{die(6), die(6), die(6)})
		zs, squares = append(zs, z), append(squares, z*z)
	}
	require.InDelta(t, 0, mean(zs), 0.2)
	require.InDelta(t, 1, mean(squares), 0.25)
	ExpectUnlike(t, 500, die(6), die(7))
}
