package hicuckoo_test

import (
	"fmt"
	"log"
	"slices"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
)

func Example() {
	config := hicuckoo.Config[string]{Seed: hashfn.NewSeed()}
	invite := func(guests ...string) *hicuckoo.Map[string, bool] {
		m, err := hicuckoo.NewWith[string, bool](config)
		if err != nil {
			log.Fatal(err)
		}
		for _, guest := range guests {
			m.Insert(guest, true)
		}
		return m
	}

	// Nothing shows that the wren was asked only when the owl declined.
	tactful := invite("wren", "heron", "finch")
	actual := invite("owl", "finch", "heron")
	actual.Delete("owl")
	actual.Insert("wren", true)

	fmt.Println(slices.Equal(slices.Collect(aviary.Keys(tactful)), slices.Collect(aviary.Keys(actual))))
	// Output: true
}
