package perfect

import (
	"sort"

	"github.com/aviary/aviary/internal/history/canon"
)

// No function of the fingerprint can separate keys that share one. The least of
// them has the slot, and the others are in the overflow list.

// searchOverflow returns the index at which key is or belongs in the list.
func (t *table[K, V]) searchOverflow(fingerprint uint64, key K) (i int, found bool) {
	items := t.overflow.Items
	i = sort.Search(len(items), func(i int) bool {
		if items[i].fingerprint != fingerprint {
			return items[i].fingerprint > fingerprint
		}
		return !t.order.Less(&items[i].key, &key)
	})
	return i, i < len(items) && items[i].key == key
}

// addOverflow adds x, whose fingerprint is that of the key in s and whose index in
// the list would be i. If x is the lesser they change places, and i is right for
// that key too: both come before the rest.
func (t *table[K, V]) addOverflow(s *slot[K, V], x slot[K, V], i int) {
	if t.order.Less(&x.key, &s.key) {
		x, *s = *s, x
		canon.Scrub(s)
	}
	t.overflow.Insert(i, x)
}
