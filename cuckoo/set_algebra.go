package cuckoo

// Union returns a new set of the keys that are in s or t. It takes time in proportion to both.
func (s *Set[K]) Union(t *Set[K]) *Set[K] {
	small, large := bySize(s, t)
	u := large.Clone()
	if !s.same(t) {
		u.UnionWith(small)
	}
	return u
}

// Intersection returns a new set of the keys that are in both s and t. It takes time in proportion
// to the smaller.
func (s *Set[K]) Intersection(t *Set[K]) *Set[K] {
	if s.same(t) {
		return s.Clone()
	}
	small, large := bySize(s, t)
	return small.selected(large, true)
}

// Difference returns a new set of the keys that are in s and not in t. It takes time in proportion
// to s.
func (s *Set[K]) Difference(t *Set[K]) *Set[K] {
	switch {
	case s.same(t):
		return s.like(0)
	case t.Len() > s.Len()/2: // much of s may go
		return s.selected(t, false)
	}
	d := s.Clone()
	d.DifferenceWith(t)
	return d
}

// SymmetricDifference returns a new set of the keys that are in just one of s and t. It takes time
// in proportion to both.
func (s *Set[K]) SymmetricDifference(t *Set[K]) *Set[K] {
	if s.same(t) {
		return s.like(0)
	}
	small, large := bySize(s, t)
	d := large.Clone()
	d.SymmetricDifferenceWith(small)
	return d
}

// UnionWith adds the keys of t to s. It takes time in proportion to t.
func (s *Set[K]) UnionWith(t *Set[K]) {
	switch {
	case s.same(t):
	case s.Len() > 0 && s.table().RepaysBatches():
		t.sift(s, func(key K, found bool) bool { return found || s.Insert(key) })
	default:
		for key := range t.All() {
			s.Insert(key)
		}
	}
}

// IntersectionWith removes from s the keys that are not in t. It takes time in proportion to s.
func (s *Set[K]) IntersectionWith(t *Set[K]) {
	if s.same(t) {
		return
	}
	s.table().DropLost()
	s.sift(t, func(key K, found bool) bool { return found || s.Delete(key) })
}

// DifferenceWith removes from s the keys that are in t. It takes time in proportion to the smaller.
func (s *Set[K]) DifferenceWith(t *Set[K]) {
	if s.same(t) {
		s.Clear()
		return
	}
	small, large := bySize(s, t)
	small.sift(large, func(key K, found bool) bool { return !found || s.Delete(key) })
}

// SymmetricDifferenceWith removes from s the keys of t that it has, and adds the rest. It takes time
// in proportion to t.
func (s *Set[K]) SymmetricDifferenceWith(t *Set[K]) {
	if s.same(t) {
		s.Clear()
		return
	}
	t.sift(s, func(key K, found bool) bool { return found && s.Delete(key) || s.Insert(key) })
}

// Intersects reports whether s and t have a key in common. It takes time in proportion to the
// smaller at most.
func (s *Set[K]) Intersects(t *Set[K]) bool {
	if s.same(t) {
		return s.Len() > 0
	}
	small, large := bySize(s, t)
	return !small.sift(large, func(_ K, found bool) bool { return !found })
}

// IsSubset reports whether every key of s is in t. It takes time in proportion to the smaller at most.
func (s *Set[K]) IsSubset(t *Set[K]) bool {
	return s.same(t) || s.Len() <= t.Len() && s.sift(t, func(_ K, found bool) bool { return found })
}

// same reports whether s and t share their keys, as copies do, or neither has a table.
func (s *Set[K]) same(t *Set[K]) bool { return s.table() == t.table() }

func bySize[K comparable](s, t *Set[K]) (small, large *Set[K]) {
	if s.Len() < t.Len() {
		return s, t
	}
	return t, s
}

// like returns an empty set with the hash function of s, and room for n keys.
func (s *Set[K]) like(n int) *Set[K] {
	return &Set[K]{Map[K, struct{}]{(*mapTable[K, struct{}])(s.table().Like(n))}}
}

// selected returns a new set of the keys of s that are in t, or of those that are not. It counts
// them first, since a set that has a capacity fills twice as fast.
func (s *Set[K]) selected(t *Set[K], in bool) *Set[K] {
	var runs [][]K // which double in size, so that none is copied
	run, n := make([]K, 0, min(s.Len(), batchKeys)), 0
	s.sift(t, func(key K, found bool) bool {
		if found == in {
			if len(run) == cap(run) {
				runs, run = append(runs, run), make([]K, 0, min(n, s.Len()-n))
			}
			run, n = append(run, key), n+1
		}
		return true
	})
	result := s.like(n)
	for _, run := range append(runs, run) {
		for _, key := range run {
			result.Insert(key)
		}
	}
	return result
}

// sift yields each key of s and whether t has it, and reports whether it got to the end. It looks
// up a batch at a time, so yield may add or remove only the key that it is given.
func (s *Set[K]) sift(t *Set[K], yield func(key K, found bool) bool) bool {
	var (
		keys   [batchKeys]K
		values [batchKeys]struct{}
		found  [batchKeys]bool
	)
	n, more := 0, true
	flush := func() bool {
		t.asMap().LookupBatch(keys[:n], values[:], found[:])
		for i := 0; i < n && more; i++ {
			more = yield(keys[i], found[i])
		}
		n = 0
		return more
	}
	for key := range s.asMap().Keys() {
		keys[n] = key
		if n++; n == len(keys) && !flush() {
			return false
		}
	}
	return flush()
}
