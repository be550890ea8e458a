package loops

import "iter"

// Detach reports that a table is about to be rebuilt, whose positions have indexes that
// outlast that, such as hashes. Each loop copies the indexes that it has yet to visit, ends its
// scan, and from then on takes them from [Loop.Rest].
//
// It takes less memory than [Set.Retired] would, since such indexes are sparse.
func (s *Set) Detach(occupied iter.Seq[Position]) {
	for l := range s.each {
		// Count first: a growing slice would leave copies behind that nothing could wipe.
		n := 0
		for p := range occupied {
			if !l.passed(p) {
				n++
			}
		}
		if n > 0 {
			l.rest = make([]uint64, 0, n)
			for p := range occupied {
				if !l.passed(p) {
					l.rest = append(l.rest, p.Index)
				}
			}
		}
		l.stop()
	}
}

// Rest yields the indexes that Detach has copied.
func (l *Loop) Rest(yield func(index uint64) bool) {
	for i := 0; i < len(l.rest) && yield(l.rest[i]); i++ {
	}
}

func (l *Loop) dropRest() {
	clear(l.rest)
	l.rest = nil
}
