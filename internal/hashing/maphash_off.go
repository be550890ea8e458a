//go:build purego

package hashing

// SoundComparable reports whether maphash.Comparable may be used. Its version
// for the purego tag in Go 1.26 panics on a nil interface and hashes blank fields.
const SoundComparable = false
