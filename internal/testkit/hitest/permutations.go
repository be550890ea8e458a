package hitest

import "iter"

// Permutations yields every order of the numbers below n, in one reused slice.
func Permutations(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		order := make([]int, n)
		var extend func(k int) bool
		extend = func(k int) bool {
			if k == n {
				return yield(order)
			}
			for i := range k + 1 {
				order[k] = order[i]
				order[i] = k
				if !extend(k + 1) {
					return false
				}
				order[i] = order[k]
			}
			return true
		}
		extend(0)
	}
}
