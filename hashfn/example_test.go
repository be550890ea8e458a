package hashfn_test

import (
	"encoding/json"
	"fmt"
	"log"
	"strings"

	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hashfn"
)

// A dictionary takes a family, and draws its own members.
func Example() {
	m, err := cuckoo.NewWith[uint64, string](cuckoo.Config[uint64]{
		Seed: hashfn.SeedOf(42),
		Hash: hashfn.Tornado[uint64],
	})
	if err != nil {
		log.Fatal(err)
	}
	m.Insert(7, "seven")
	fmt.Println(m.Lookup(7))
	// Output: seven true
}

// Replicas that must agree on a layout share a seed, which travels as text.
func ExampleSeed() {
	type settings struct{ Seed hashfn.Seed }
	here := settings{hashfn.NewSeed()}
	text, err := json.Marshal(here)
	if err != nil {
		log.Fatal(err)
	}

	var there settings
	if err := json.Unmarshal(text, &there); err != nil {
		log.Fatal(err)
	}
	fmt.Println(hashfn.XXH3[string](here.Seed)("wren") == hashfn.XXH3[string](there.Seed)("wren"))
	// Output: true
}

// A family of your own can build on another. This one reads only the part of a
// key that tells keys apart.
func ExampleFamily() {
	type document struct {
		ID   uint64
		Body string
	}
	byID := func(seed hashfn.Seed) hashfn.Func[document] {
		hash := hashfn.Default[uint64](seed)
		return func(d document) uint64 { return hash(d.ID) }
	}
	m, err := cuckoo.NewWith[document, bool](cuckoo.Config[document]{Hash: byID})
	if err != nil {
		log.Fatal(err)
	}
	d := document{1, strings.Repeat("long ", 1000)}
	m.Insert(d, true)
	fmt.Println(m.Lookup(d))
	// Output: true true
}

func ExampleDefault() {
	type point struct{ X, Y int }
	hash := hashfn.Default[point](hashfn.SeedOf(1))
	fmt.Printf("%016x\n", hash(point{3, 4})) // the same on every machine
	// Output: 6283e93a083e1250
}

func ExamplePolynomial() {
	fiveIndependent := hashfn.Polynomial[int](5)
	hash := fiveIndependent(hashfn.SeedOf(1))
	fmt.Println(hash(1)%100, hash(2)%100, hash(3)%100)
	// Output: 37 28 58
}

// Four keys at the corners of a rectangle show that simple tabulation is not
// 4-independent: three of their hashes give the fourth. Tornado breaks the tie.
func ExampleSimpleTabulation() {
	for _, family := range []hashfn.Family[uint16]{hashfn.SimpleTabulation[uint16], hashfn.Tornado[uint16]} {
		hash := family(hashfn.SeedOf(1))
		fmt.Println(hash(0x0a0c)^hash(0x0a0d)^hash(0x0b0c) == hash(0x0b0d))
	}
	// Output:
	// true
	// false
}
