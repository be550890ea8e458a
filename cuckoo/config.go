package cuckoo

import (
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
)

// Config configures a [Map], a [StringMap] or a [Set]. The zero value is what New(0) uses.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit, under any churn, before the
	// map allocates again.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the map draws its one function.
	// Nil picks a fast one for K. A function from outside package hashfn may keep its
	// argument, so it gets a copy of any string that the map itself does not keep.
	Hash hashfn.Family[K]
}

// functionOf draws the hash function that c asks for.
func functionOf[K comparable](c Config[K]) hashing.Function {
	source := hashing.NewSource(c.Seed, c.Hash)
	return source.Quick()
}
