package perfect

import (
	"math/bits"

	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/internal/history/resize"
	"github.com/aviary/aviary/internal/history/secret"
)

// paperTolerance is the paper's bound on colliding pairs per key. With a bucket for
// each key, a half is expected.
const paperTolerance = 2

// A choice says which function the top level uses.
type choice int

const (
	first      choice = iota // the first candidate is good
	second                   // it is not, but the second is
	improvised               // neither is
)

type topLevel struct {
	function   polynomial // h in the paper
	buckets    []bucket
	placed     int    // entries in buckets (|S| in the paper)
	sum        uint64 // of their fingerprints
	pairs      int64  // of them that share a bucket
	choice     choice
	candidates [2]polynomial // χ1 and χ2 in the paper
	passedOver census        // of the first candidate, while the second is in use
	points     resize.Points // ρ in the paper
	band       resize.Band
}

// A census is what the buckets would be under some function.
type census struct {
	sizes []uint32
	pairs int64
}

func (c *census) add(bucket int) {
	c.pairs += int64(c.sizes[bucket])
	c.sizes[bucket]++
}

func (c *census) remove(bucket int) {
	c.sizes[bucket]--
	c.pairs -= int64(c.sizes[bucket])
}

func (c *census) wipe() {
	clear(c.sizes)
	*c = census{}
}

const prime = 1<<61 - 1

// A polynomial of degree 3 modulo prime is 4-independent.
type polynomial [4]uint64

func drawPolynomial() (p polynomial) {
	for i := range p {
		for p[i] = prime; p[i] == prime; {
			p[i] = secret.Uint64() & prime
		}
	}
	return p
}

// bucket maps a fingerprint to a number below n.
func (p *polynomial) bucket(x uint64, n int) int {
	sum := mulAdd(mulAdd(mulAdd(p[0], x, p[1]), x, p[2]), x, p[3])
	sum = sum&prime + sum>>61
	i, _ := bits.Mul64(min(sum, sum-prime)<<3, uint64(n))
	return int(i)
}

// mulAdd returns a number congruent to a·x + b. It is below 2^63 if a is, since x
// is at most 2^60 and b is reduced.
func mulAdd(a, x, b uint64) uint64 {
	hi, lo := bits.Mul64(a, x)
	return lo&prime + (hi<<3 | lo>>61) + b
}

func (t *topLevel) drawSecrets(capacity int) {
	t.candidates = [2]polynomial{drawPolynomial(), drawPolynomial()}
	t.points = resize.New(capacity, secret.Uint64())
}

func (t *topLevel) bucketOf(fingerprint uint64) *bucket {
	return &t.buckets[t.function.bucket(fingerprint, len(t.buckets))]
}

// countIn records that a fingerprint is about to join b.
func (t *topLevel) countIn(b *bucket, fingerprint uint64) {
	t.placed++
	t.sum += fingerprint
	t.pairs += int64(b.size)
	if t.choice == second {
		t.passedOver.add(t.candidates[first].bucket(fingerprint, len(t.buckets)))
	}
}

// countOut records that a fingerprint is about to leave b.
func (t *topLevel) countOut(b *bucket, fingerprint uint64) {
	t.placed--
	t.sum -= fingerprint
	t.pairs -= int64(b.size - 1)
	if t.choice == second {
		t.passedOver.remove(t.candidates[first].bucket(fingerprint, len(t.buckets)))
	}
}

func (t *table[K, V]) good(pairs int64) bool { return float64(pairs) <= t.tolerance*float64(t.placed) }

// review follows every change to the set of fingerprints, and rebuilds unless the
// top level is still what a rebuild would choose.
func (t *table[K, V]) review() {
	if resize.Postponed(&t.latch) {
		return
	}
	if t.placed < t.band.Lo || t.placed > t.band.Hi || !t.good(t.pairs) ||
		t.choice == improvised || t.choice == second && t.good(t.passedOver.pairs) {
		t.detach()
		t.rebuild(t.slots)
	}
}

// eachPlaced calls f for each occupied slot.
func eachPlaced[K comparable, V any](slots *arena.Variable[slot[K, V]], f func(*slot[K, V])) {
	for i := range slots.Stats().Elements {
		if s := slots.At(i); s.fingerprint != 0 {
			f(s)
		}
	}
}

// rebuild lays out afresh the entries of from, which are m.placed in number.
func (t *table[K, V]) rebuild(from *arena.Variable[slot[K, V]]) {
	t.band = t.points.For(t.placed)
	chosen := t.choose(from)
	clear(t.buckets)
	t.buckets, t.pairs = make([]bucket, t.band.Size), chosen.pairs

	// Sort by bucket, with each pos running from the start of its group to the end.
	sorted, start := make([]slot[K, V], t.placed), uint32(0)
	for i, size := range chosen.sizes {
		t.buckets[i].pos = start
		start += size
	}
	eachPlaced(from, func(s *slot[K, V]) {
		b := t.bucketOf(s.fingerprint)
		sorted[b.pos] = *s
		b.pos++
	})
	t.slots.Clear()
	for i, size := range chosen.sizes {
		t.fill(&t.buckets[i], sorted[:size:size])
		sorted = sorted[size:]
	}
	chosen.wipe()
}

// choose sets the top-level function by the paper's equation 1, and returns its census.
func (t *table[K, V]) choose(from *arena.Variable[slot[K, V]]) census {
	t.passedOver.wipe()
	for t.choice = first; ; t.choice = min(t.choice+1, improvised) {
		if t.choice == improvised {
			t.function = drawPolynomial()
		} else {
			t.function = t.candidates[t.choice]
		}
		c := t.census(from, &t.function)
		if t.good(c.pairs) {
			return c
		}
		t.passedOver.wipe()
		if t.choice == first {
			t.passedOver = c
		} else {
			c.wipe()
		}
	}
}

func (t *table[K, V]) census(slots *arena.Variable[slot[K, V]], p *polynomial) census {
	c := census{sizes: make([]uint32, t.band.Size)}
	eachPlaced(slots, func(s *slot[K, V]) { c.add(p.bucket(s.fingerprint, len(c.sizes))) })
	return c
}
