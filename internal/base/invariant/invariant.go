// Package invariant turns on the dictionaries' self-checks under the build tag
// "invariants". Each method that changes a dictionary begins
//
//	if invariant.Enabled {
//		defer invariant.Check(m.check)
//	}
//
// which compiles to nothing without the tag.
package invariant

// Check panics if check reports a broken invariant.
func Check(check func() error) {
	if err := check(); err != nil {
		panic("aviary: broken invariant: " + err.Error())
	}
}
