package perfect

import (
	"errors"
	"fmt"
	"slices"

	"github.com/aviary/aviary/internal/history/resize"
)

// check reports the first broken invariant.
func (t *table[K, V]) check() error {
	if !resize.Due(&t.latch) && t.band != t.points.For(t.placed) || len(t.buckets) != t.band.Size {
		return fmt.Errorf("%d buckets are the wrong number for %d entries", len(t.buckets), t.placed)
	}
	var errs []error
	placed := 0
	eachPlaced(t.slots, func(s *slot[K, V]) {
		placed++
		if t.slotOf(fingerprint(t.hasher.Hash(s.key))) != s {
			errs = append(errs, fmt.Errorf("key %v is not found in its slot", s.key))
		}
	})
	for i, x := range t.overflow.Items {
		s := t.slotOf(fingerprint(t.hasher.Hash(x.key)))
		if at, _ := t.searchOverflow(x.fingerprint, x.key); at != i || s == nil || !t.order.Less(&s.key, &x.key) {
			errs = append(errs, fmt.Errorf("key %v is out of order in the overflow list", x.key))
		}
	}
	if placed != t.placed {
		errs = append(errs, fmt.Errorf("%d entries are placed and %d counted", placed, t.placed))
	}
	return errors.Join(append(errs, t.checkTopLevel())...)
}

func (t *table[K, V]) checkTopLevel() error {
	actual, slots := t.census(t.slots, &t.function), 0
	for i, b := range t.buckets {
		if b.size != actual.sizes[i] || b.size == 0 && b != (bucket{}) {
			return fmt.Errorf("bucket %d is %+v, and has %d keys", i, b, actual.sizes[i])
		}
		if b.size != 0 {
			slots += 1 << b.blockShift()
		}
	}
	if slots != t.slots.Stats().Elements || actual.pairs != t.pairs {
		return fmt.Errorf("%d slots and %d colliding pairs are miscounted", slots, actual.pairs)
	}
	if resize.Due(&t.latch) {
		return nil // the review will choose the function
	}
	if !t.good(t.pairs) {
		return fmt.Errorf("%d colliding pairs are too many", t.pairs)
	}

	want := first
	for want < improvised && !t.good(t.census(t.slots, &t.candidates[want]).pairs) {
		want++
	}
	if t.choice != want || want != improvised && t.function != t.candidates[want] {
		return fmt.Errorf("the top level uses function %d, and should use %d", t.choice, want)
	}
	var passedOver census
	if want == second {
		passedOver = t.census(t.slots, &t.candidates[first])
	}
	if passedOver.pairs != t.passedOver.pairs || !slices.Equal(passedOver.sizes, t.passedOver.sizes) {
		return errors.New("the census of the first candidate is stale")
	}
	return nil
}
