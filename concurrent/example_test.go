package concurrent_test

import (
	"fmt"
	"regexp"
	"slices"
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

func ExampleMap_LookupOrCompute() {
	var patterns concurrent.Map[string, *regexp.Regexp]
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			patterns.LookupOrCompute("wr.n", func() *regexp.Regexp {
				fmt.Println("compiling")
				return regexp.MustCompile("wr.n")
			})
		})
	}
	all.Wait()
	fmt.Println(patterns.Get("wr.n").MatchString("wren"))
	// Output:
	// compiling
	// true
}

func ExampleMap_Keys() {
	var wingspan concurrent.Map[string, int]
	wingspan.Grow(2)
	wingspan.Insert("wren", 15)
	wingspan.Insert("cuckoo", 58)
	fmt.Println(slices.Sorted(wingspan.Keys()), slices.Sorted(wingspan.Values()))
	// Output: [cuckoo wren] [15 58]
}

// As Redis does, this goes on expiring entries for as long as many in a sample have expired.
func ExampleMap_Sample() {
	var deadlines concurrent.Map[int, int]
	for key := range 1000 {
		deadlines.Insert(key, key%10)
	}
	const now = 9
	for expired := 20; expired > 5; {
		expired = 0
		for key, deadline := range deadlines.Sample(20) {
			if deadline < now {
				deadlines.Compute(key, func(deadline int, ok bool) (int, bool) { return deadline, ok && deadline >= now })
				expired++
			}
		}
	}
	fmt.Println(100 <= deadlines.Len() && deadlines.Len() < 1000)
	// Output: true
}
