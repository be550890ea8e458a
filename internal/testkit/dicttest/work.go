package dicttest

import (
	"math/rand/v2"
	"testing"

	"github.com/aviary/aviary/hashfn"
)

// A Meter runs workloads, and counts the calls of the hash function in each
// operation. In a dictionary that stores no hashes, every entry that is evicted
// or split is hashed, so this measures moves without trusting Stats.
type Meter struct {
	// Hash is the family to give to the dictionary.
	Hash hashfn.Family[uint64]

	// The most hashes that one operation has taken.
	MostPerInsert, MostPerRead int

	calls int
}

// EachCuckooFamily runs f with a new Meter for each family that suits cuckoo
// hashing. The first is the default one.
func EachCuckooFamily(t *testing.T, f func(t *testing.T, m *Meter, first bool)) {
	for i, c := range []struct {
		name   string
		family hashfn.Family[uint64]
	}{
		{"default", hashfn.Default[uint64]},
		{"polynomial", hashfn.Polynomial[uint64](5)},
		{"tabulation", hashfn.SimpleTabulation[uint64]},
		{"tornado", hashfn.Tornado[uint64]},
	} {
		t.Run(c.name, func(t *testing.T) { f(t, NewMeter(c.family), i == 0) })
	}
}

// NewMeter returns a Meter for a family.
func NewMeter(family hashfn.Family[uint64]) *Meter {
	m := new(Meter)
	m.Hash = func(seed hashfn.Seed) hashfn.Func[uint64] {
		hash := family(seed)
		return func(key uint64) uint64 { m.calls++; return hash(key) }
	}
	return m
}

// A Metered is a dictionary that was made with a Meter's Hash.
type Metered interface {
	Table[uint64, uint64]
	deleter[uint64, uint64]
}

// Insert inserts a new key.
func (m *Meter) Insert(t *testing.T, d Metered, key uint64) {
	m.calls = 0
	if _, replaced := d.Insert(key, key); replaced {
		t.Fatalf("key %d was present before its Insert", key)
	}
	m.MostPerInsert = max(m.MostPerInsert, m.calls)
}

// Churn fills d with the keys from 0 to n-1, and then replaces a key ten times
// n times: the oldest, or one at random. It calls sample a hundred times.
func (m *Meter) Churn(t *testing.T, d Metered, n int, random bool, sample func()) {
	r := rand.New(rand.NewPCG(1, uint64(n)))
	keys := make([]uint64, n)
	for i := range 11 * n {
		victim := i % n
		if i >= n {
			if random {
				victim = r.IntN(n)
			}
			m.calls = 0
			if value, ok := d.Delete(keys[victim]); !ok || value != keys[victim] {
				t.Fatalf("Delete(%d) = %d, %t", keys[victim], value, ok)
			}
			m.MostPerRead = max(m.MostPerRead, m.calls)
			if i%max(n/10, 1) == 0 {
				sample()
			}
		}
		keys[victim] = uint64(i)
		m.Insert(t, d, keys[victim])
	}
}
