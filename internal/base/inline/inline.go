// Package inline lets a step of a hot path be written once, and still cost no
// call.
//
// The compiler inlines a function only if it is tiny, but allows ten times as
// much to a function literal that is called once, and does not charge the
// literal to the function around it. So in
//
//	func step(x int) (y int) {
//		inline.Do1(func() { y = ... })
//		return y
//	}
//
// step is inlined, then Do1, and then the literal. No function is inlined into
// itself, so a step must use a higher number than the steps that it contains.
//
// All that is only a habit of the compiler, on which nothing but speed depends.
// A test in package cuckoo fails if it changes.
package inline

// Do1 calls f.
func Do1(f func()) { f() }

// Do2 calls f.
func Do2(f func()) { f() }

// Do3 calls f.
func Do3(f func()) { f() }

// Do4 calls f.
func Do4(f func()) { f() }

// Do5 calls f.
func Do5(f func()) { f() }
