// Package aviary defines [Dictionary], the interface of this module's maps, and the
// functions that work on any of them, such as [Save], [Load], [Sorted] and [Equal].
//
// The maps are in packages of their own. Start with package cuckoo; the README says
// what the others are for. Each is made in the same two ways:
//
//	m := cuckoo.New[string, int](0)
//	m, err := cuckoo.NewWith[string, int](cuckoo.Config[string]{Capacity: 1000})
//
// Package hashfn has the seeds and hash families that a Config accepts. Package frozen
// has a read-only table that needs no loading.
package aviary
