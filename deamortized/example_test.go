package deamortized_test

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/deamortized"
)

func Example() {
	sessions := deamortized.New[uint64, string](1000)
	sessions.Insert(17, "opening")
	old, _ := sessions.Insert(17, "open")
	now, _ := sessions.Lookup(17)
	fmt.Println(old, "->", now)
	// Output: opening -> open
}

func ExampleNewWith() {
	m, err := deamortized.NewWith[int, int](deamortized.Config[int]{Capacity: 200, MovesPerInsert: 2})
	if err != nil {
		log.Fatal(err)
	}
	for i := range 200 {
		m.Insert(i, i*i)
	}
	fmt.Println(m.Len(), m.Stats().MostMoves <= 2)
	// Output: 200 true
}
