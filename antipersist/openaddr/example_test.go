package openaddr_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/hashfn"
)

func Example() {
	// A register of who has voted, which must not show who voted when.
	register := func(voters ...string) string {
		m, err := openaddr.NewWith[string, struct{}](openaddr.Config[string]{Seed: hashfn.SeedOf(1)})
		if err != nil {
			log.Fatal(err)
		}
		for _, voter := range voters {
			m.Insert(voter, struct{}{})
		}
		var layout []string
		for voter := range m.All() {
			layout = append(layout, voter)
		}
		return strings.Join(layout, " ")
	}
	fmt.Println(register("wren", "heron", "finch", "owl") == register("owl", "finch", "wren", "heron"))
	// Output: true
}
