package canon

import (
	"fmt"
	"sync"
)

// Rules are what a table needs to keep entries of type E, with keys of type K, in canonical form.
type Rules[K comparable, E any] struct {
	Order Order[K]
	Holes Holes[E]
}

var rules sync.Map // from a nil *Rules to the one that all tables share

// RulesOf returns the Rules, or package pkg's error for a K that has no order.
func RulesOf[K comparable, E any](pkg string) (*Rules[K, E], error) {
	r, ok := rules.Load((*Rules[K, E])(nil))
	if !ok {
		order, err := OrderOf[K]()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", pkg, err)
		}
		r, _ = rules.LoadOrStore((*Rules[K, E])(nil), &Rules[K, E]{order, HolesOf[E]()})
	}
	return r.(*Rules[K, E]), nil
}
