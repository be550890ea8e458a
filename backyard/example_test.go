package backyard_test

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/backyard"
)

func Example() {
	offsets := backyard.New[uint64, uint64](1_000_000)
	offsets.Insert(0xfeed, 4096)
	fmt.Println(offsets.Lookup(0xfeed))
	fmt.Println(offsets.Stats().Bytes/1_000_000, "bytes for each 16-byte entry")
	// Output:
	// 4096 true
	// 18 bytes for each 16-byte entry
}

func ExampleSet() {
	// Hardware addresses have 48 bits.
	seen, err := backyard.NewSetWith[uint64](backyard.SetConfig{Capacity: 1_000_000, KeyBits: 48})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(seen.Insert(0x00_00_5e_00_53_01), seen.Insert(0x00_00_5e_00_53_01))
	fmt.Println(seen.Contains(0x00_00_5e_00_53_02))
	fmt.Println(8*seen.Stats().Bytes/1_000_000, "bits per key")
	// Output:
	// true false
	// false
	// 33 bits per key
}
