// Package aviary defines [Dictionary], the interface that every table in this
// module implements, and the functions that work on any of them.
//
// The tables are in packages of their own, each with a reason to leave the
// built-in map:
//
//	cuckoo       a faster, smaller general map that gives memory back
//	hicuckoo     memory and files that reveal nothing of order or deletions
//	deamortized  no slow operation
//	backyard     that, in barely more than the data's own size
//	twoway       constant-time inserts that cannot fail, at any load
//	orient       few moves per insert under a weak hash
//	antipersist  history-independent building blocks
//
// They are all made the same way, so switching is a change of one word:
//
//	m := cuckoo.New[string, int](0)
//	m, err := cuckoo.NewWith[string, int](cuckoo.Config[string]{Capacity: 1000})
//
// Package hashfn has the seeds and hash families that a Config accepts.
package aviary
