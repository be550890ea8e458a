package twoway_test

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/twoway"
)

func Example() {
	ports := twoway.New[string, int](0)
	ports.Insert("http", 80)
	ports.Insert("ssh", 22)
	ports.Delete("http")
	fmt.Println(ports.Lookup("ssh"))
	fmt.Println(ports.Lookup("http"))
	// Output:
	// 22 true
	// 0 false
}

// A table with four keys per chain, whose inserts still take a fixed number of steps.
func ExampleNewWith() {
	m, err := twoway.NewWith[int, int](twoway.Config[int]{Capacity: 400, Load: 4, Seed: hashfn.SeedOf(1)})
	if err != nil {
		log.Fatal(err)
	}
	for i := range 400 {
		m.Insert(i, i*i)
	}
	s := m.Stats()
	fmt.Println(s.Len, "entries in", s.Chains, "chains; the longest has", s.LongestChain)
	// Output: 400 entries in 100 chains; the longest has 8
}
