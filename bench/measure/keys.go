package measure

import (
	"math"
	"math/rand/v2"

	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// Keys is a kind of key, and the way to make them.
type Keys[K comparable] struct {
	Name string

	// Make returns the keys with the given numbers. Different numbers give
	// different keys, and each call returns fresh copies.
	Make func(numbers []int) []K

	// A finite kind has no Make until it is opened, so that its keys are in
	// memory only while they are being measured. Its numbers go round: i and
	// i+count give the same key.
	read  func() (make func([]int) []K, count int)
	count int
}

// The kinds of integer.
var (
	Uint64s     = numbered("uint64", realkeys.Random)
	Consecutive = numbered("consecutive", func(i int) uint64 { return uint64(i) })
	Timestamps  = numbered("timestamps", realkeys.Timestamp)
)

// A Point is a struct key that fits one word.
type Point struct{ X, Y int32 }

// Points are the cells of a grid, numbered so that the first n*n make a square.
var Points = numbered("two int32", func(i int) Point {
	side := int(math.Sqrt(float64(i)))
	along := i - side*side
	if along < side {
		return Point{int32(side), int32(along)}
	}
	return Point{int32(along - side), int32(side)}
})

// KeysOf returns the keys that an injective function makes of random words.
func KeysOf[K comparable](name string, key func(uint64) K) Keys[K] {
	return numbered(name, func(i int) K { return key(realkeys.Random(i)) })
}

func numbered[K comparable](name string, key func(int) K) Keys[K] {
	return Keys[K]{Name: name, Make: func(numbers []int) []K {
		keys := make([]K, len(numbers))
		for i, n := range numbers {
			keys[i] = key(n)
		}
		return keys
	}}
}

// Named returns the same keys under another name.
func (k Keys[K]) Named(name string) Keys[K] {
	k.Name = name
	return k
}

func (k Keys[K]) finite() bool { return k.read != nil }

func (k Keys[K]) open() Keys[K] {
	k.Make, k.count = k.read()
	return k
}

// limit returns the most keys of a finite kind that a table may hold. The last
// tenth are held out for misses.
func (k Keys[K]) limit() int { return k.count - k.count/10 }

// Range returns the keys numbered from lo up to hi.
func (k Keys[K]) Range(lo, hi int) []K {
	numbers := make([]int, hi-lo)
	for i := range numbers {
		numbers[i] = lo + i
	}
	return k.Make(numbers)
}

// Queries is the length of a list of queries: too long for a branch predictor
// to learn.
const Queries = 1 << 20

// Sample returns Queries keys drawn at random from those numbered below n.
func (k Keys[K]) Sample(n int) []K { return k.sample(0, n) }

// Absent returns Queries keys, in random order, that are not among the first n.
func (k Keys[K]) Absent(n int) []K {
	if k.finite() {
		return k.sample(k.limit(), k.count)
	}
	numbers := rand.New(rand.NewPCG(2, uint64(n))).Perm(Queries)
	for i := range numbers {
		numbers[i] += n
	}
	return k.Make(numbers)
}

func (k Keys[K]) sample(lo, hi int) []K {
	r := rand.New(rand.NewPCG(1, uint64(hi)))
	numbers := make([]int, Queries)
	for i := range numbers {
		numbers[i] = lo + r.IntN(hi-lo)
	}
	return k.Make(numbers)
}
