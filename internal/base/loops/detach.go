package loops

import "iter"

// keys is what a detached loop has yet to visit.
type keys[K any] struct{ list []K }

func (k *keys[K]) wipe() {
	clear(k.list)
	k.list = nil
}

// Detach reports that a table is about to be rebuilt. Each loop copies the keys that
// it has yet to visit, ends its scan, and from then on takes them from Rest.
//
// The function entries is never told to stop.
//
// It is for the history-independent tables. They take linear time to rebuild anyway,
// and may keep no record by which a loop could tell new storage from old.
func Detach[K any](s *Set, entries iter.Seq2[Position, K]) {
	for l := range s.each {
		if l.rest != nil || l.cleared {
			continue
		}
		// Count first: a growing slice would leave copies of keys behind that
		// nothing could wipe.
		n := 0
		for p := range entries {
			if l.passed(p) == l.marks.has(p) {
				n++
			}
		}
		rest := &keys[K]{make([]K, 0, n)}
		for p, key := range entries {
			if l.take(p) == unvisited {
				rest.list = append(rest.list, key)
			}
		}
		l.stop()
		l.rest = rest
	}
}

// Rest yields the keys that Detach has copied and that lookup still finds.
func Rest[K, V any](l *Loop, lookup func(K) (V, bool), yield func(K, V) bool) {
	rest, _ := l.rest.(*keys[K])
	for i := 0; rest != nil && i < len(rest.list); i++ {
		if value, ok := lookup(rest.list[i]); ok && !yield(rest.list[i], value) {
			return
		}
	}
}
