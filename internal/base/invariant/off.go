//go:build !invariants

package invariant

// Enabled reports whether dictionaries check themselves after every change.
const Enabled = false
