// Package realkeys supplies the kinds of key that programs really use, for
// tests, benchmarks and examples. No dictionary imports it.
//
// [Text], [Words], [Identifiers], [Lines] and [Paths] come from Go's own source
// tree, which every installation has. They depend on the version of Go and on
// nothing else, and no key is left out for its length. Each list is read on
// first use, which takes a few seconds, and is then shared: a caller must not
// change it.
//
// [ID], [UUID], [URL], [Random] and [Timestamp] make a key from a number, which
// must not be negative. Different numbers give different keys.
package realkeys
