package perfect

import (
	"errors"
	"fmt"
	"slices"

	"github.com/aviary/aviary/internal/history/resize"
)

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	if !resize.Due(&m.latch) && m.band != m.points.For(m.placed) || len(m.buckets) != m.band.Size {
		return fmt.Errorf("%d buckets are the wrong number for %d entries", len(m.buckets), m.placed)
	}
	var errs []error
	placed := 0
	eachPlaced(m.slots, func(s *slot[K, V]) {
		placed++
		if m.slotOf(fingerprint(m.hasher.Hash(s.key))) != s {
			errs = append(errs, fmt.Errorf("key %v is not found in its slot", s.key))
		}
	})
	for i, x := range m.overflow.Items {
		s := m.slotOf(fingerprint(m.hasher.Hash(x.key)))
		if at, _ := m.searchOverflow(x.fingerprint, x.key); at != i || s == nil || !m.order.Less(&s.key, &x.key) {
			errs = append(errs, fmt.Errorf("key %v is out of order in the overflow list", x.key))
		}
	}
	if placed != m.placed {
		errs = append(errs, fmt.Errorf("%d entries are placed and %d counted", placed, m.placed))
	}
	return errors.Join(append(errs, m.checkTopLevel())...)
}

func (m *Map[K, V]) checkTopLevel() error {
	actual, slots := m.census(m.slots, &m.function), 0
	for i, b := range m.buckets {
		if b.size != actual.sizes[i] || b.size == 0 && b != (bucket{}) {
			return fmt.Errorf("bucket %d is %+v, and has %d keys", i, b, actual.sizes[i])
		}
		if b.size != 0 {
			slots += 1 << b.blockShift()
		}
	}
	if slots != m.slots.Stats().Elements || actual.pairs != m.pairs {
		return fmt.Errorf("%d slots and %d colliding pairs are miscounted", slots, actual.pairs)
	}
	if resize.Due(&m.latch) {
		return nil // the review will choose the function
	}
	if !m.good(m.pairs) {
		return fmt.Errorf("%d colliding pairs are too many", m.pairs)
	}

	want := first
	for want < improvised && !m.good(m.census(m.slots, &m.candidates[want]).pairs) {
		want++
	}
	if m.choice != want || want != improvised && m.function != m.candidates[want] {
		return fmt.Errorf("the top level uses function %d, and should use %d", m.choice, want)
	}
	var passedOver census
	if want == second {
		passedOver = m.census(m.slots, &m.candidates[first])
	}
	if passedOver.pairs != m.passedOver.pairs || !slices.Equal(passedOver.sizes, m.passedOver.sizes) {
		return errors.New("the census of the first candidate is stale")
	}
	return nil
}
