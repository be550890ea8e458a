package unionfind_test

import (
	"fmt"

	"github.com/aviary/aviary/antipersist/unionfind"
)

func Example() {
	// The groups are kept, but not who met whom.
	contacts := unionfind.New[string](0)
	contacts.Union("wren", "owl")
	contacts.Union("owl", "heron")
	contacts.Add("finch")

	fmt.Println(contacts.Find("wren"))
	fmt.Println(contacts.Same("wren", "heron"), contacts.Same("wren", "finch"))
	// Output:
	// heron true
	// true false
}
