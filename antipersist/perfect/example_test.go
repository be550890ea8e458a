package perfect_test

import (
	"fmt"

	"github.com/aviary/aviary/antipersist/perfect"
)

func Example() {
	speakers := perfect.New[string, int](0)
	speakers.Insert("owl", 9)
	speakers.Insert("heron", 11)

	// One look at the memory cannot tell that the wren was second choice.
	speakers.Delete("owl")
	speakers.Insert("wren", 9)

	fmt.Println(speakers.Lookup("wren"))
	fmt.Println(speakers.Lookup("owl"))
	// Output:
	// 9 true
	// 0 false
}
