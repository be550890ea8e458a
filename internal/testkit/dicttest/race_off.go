//go:build !race

package dicttest

// Race reports whether the race detector is on.
const Race = false
