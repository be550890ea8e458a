package hashfn

import (
	"reflect"

	"golang.org/x/exp/constraints"
)

// SimpleTabulation draws a table of random words for each byte of the key, and
// hashes a key to the exclusive or of the words that its bytes select. It is
// 3-independent and not 4-independent, yet a cuckoo table of n keys fails under
// it only with probability O(n^(-1/3)).
func SimpleTabulation[K constraints.Integer](seed Seed) Func[K] {
	r := seed.stream("SimpleTabulation")
	tables := make([][256]uint64, keyBytes[K]())
	for i := range tables {
		for c := range tables[i] {
			tables[i][c] = r.Uint64()
		}
	}
	return func(key K) (hash uint64) {
		x := uint64(key)
		for i := range tables {
			hash ^= tables[i][uint8(x)]
			x >>= 8
		}
		return hash
	}
}

// Tornado draws a tornado tabulation hash: simple tabulation of the key
// extended by four bytes, each derived from all the bytes before it. On any
// fixed set of up to 128 keys it is fully random, in all 64 bits of its result,
// with probability above 99.6%.
func Tornado[K constraints.Integer](seed Seed) Func[K] {
	t := drawTornado(seed, max(keyBytes[K](), 4))
	width := ^uint64(0) >> (64 - 8*keyBytes[K]())
	return func(key K) uint64 {
		hash, _ := t.hash(uint64(key) & width)
		return hash
	}
}

// derivedBytes is the number of characters that extend a key (d in the paper).
const derivedBytes = 4

// A tornado has a table for each byte of the key and each derived byte.
type tornado [][256]tornadoEntry

// The published routine takes the derived bytes and the result from one word,
// which leaves 24 sound bits of result. A second word makes all 64 sound.
type tornadoEntry struct{ derive, output uint64 }

func drawTornado(seed Seed, keyBytes int) tornado {
	r := seed.stream("Tornado")
	t := make(tornado, keyBytes+derivedBytes)
	for i := range t {
		for c := range t[i] {
			t[i][c] = tornadoEntry{r.Uint64(), r.Uint64()}
		}
	}
	return t
}

// hash returns the hash of x, and what is left of the deriving word, which for
// a 32-bit key is the published routine's result.
func (t tornado) hash(x uint64) (output, derive uint64) {
	last := len(t) - derivedBytes - 1 // the key's last byte is twisted, not used as it is
	for i := range t[:last] {
		e := &t[i][uint8(x)]
		x >>= 8
		derive ^= e.derive
		output ^= e.output
	}
	derive ^= x
	for i := last; i < len(t); i++ {
		e := &t[i][uint8(derive)]
		derive = derive>>8 ^ e.derive
		output ^= e.output
	}
	return output, derive
}

// keyBytes returns the width of K, taking int, uint and uintptr to be eight
// bytes wide so that they hash alike on every architecture.
func keyBytes[K constraints.Integer]() int {
	switch t := reflect.TypeFor[K](); t.Kind() {
	case reflect.Int, reflect.Uint, reflect.Uintptr:
		return 8
	default:
		return int(t.Size())
	}
}
