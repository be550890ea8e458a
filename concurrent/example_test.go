package concurrent_test

import (
	"fmt"
	"strings"
	"sync"

	"github.com/aviary/aviary/concurrent"
)

func Example() {
	var sightings concurrent.Map[string, int]
	var watchers sync.WaitGroup
	for _, log := range []string{"wren cuckoo wren", "swift wren", "cuckoo"} {
		watchers.Go(func() {
			for bird := range strings.FieldsSeq(log) {
				sightings.Update(bird, func(n int, _ bool) int { return n + 1 })
			}
		})
	}
	watchers.Wait()
	fmt.Println(sightings.Len(), sightings.Get("wren"))
	// Output: 3 3
}

// A reference count that removes its entry on reaching zero.
func ExampleMap_Compute() {
	var users concurrent.Map[string, int]
	add := func(name string, delta int) (int, bool) {
		return users.Compute(name, func(n int, _ bool) (int, bool) { return n + delta, n+delta > 0 })
	}
	fmt.Println(add("feeder", 2))
	fmt.Println(add("feeder", -1))
	fmt.Println(add("feeder", -1))
	fmt.Println(users.Len())
	// Output:
	// 2 true
	// 1 true
	// 0 false
	// 0
}
