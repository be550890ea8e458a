package orient_test

import (
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/orient"
)

func ExampleForest() {
	f := orient.NewForest(4)
	for _, edge := range [][2]int{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
		if _, err := f.Link(edge[0], edge[1]); errors.Is(err, orient.ErrCycle) {
			fmt.Println(edge, "would close a cycle")
		}
	}
	fmt.Println(f.Adjacent(2, 0), f.Adjacent(1, 3))
	fmt.Println(slices.Collect(f.Out(0)))
	// Output:
	// [1 3] would close a cycle
	// true false
	// [1 2]
}

// Simple tabulation promises that cuckoo hashing can place the keys, and the Map
// turns that into a bound on every operation.
func ExampleMap() {
	m, err := orient.NewWith[uint32, string](orient.Config[uint32]{
		Capacity: 400,
		Seed:     hashfn.SeedOf(1),
		Hash:     hashfn.SimpleTabulation[uint32],
		Unmixed:  true,
	})
	if err != nil {
		log.Fatal(err)
	}
	for id := range uint32(400) {
		m.Insert(id, fmt.Sprint("user ", id))
	}
	fmt.Println(m.Lookup(42))
	s := m.Stats()
	fmt.Println(s.MostKickouts <= s.WalkLength, s.Stashed)
	// Output:
	// user 42 true
	// true 0
}
