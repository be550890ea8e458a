package measure

import "math"

// Open returns k ready for Make, and how many different keys it has.
func (k Keys[K]) Open() (opened Keys[K], count int) {
	if !k.finite() {
		return k, math.MaxInt
	}
	k = k.open()
	return k, k.count
}
