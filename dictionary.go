package aviary

import "iter"

// A Dictionary maps keys to values. Insert, Lookup and Delete each return what
// the key held when the call began.
//
// Every dictionary in this module keeps these promises:
//
//  1. Keys are equal by ==, and none is reserved. As in the built-in map, +0
//     and -0 are one key, each NaN is a new entry that only All and Clear can
//     reach, and an unhashable interface key panics and changes nothing. The
//     history-independent dictionaries accept only booleans, integers,
//     strings, and arrays and structs of those.
//  2. No set of keys makes Insert fail or drop an entry. Keys that collide under
//     every seed go to an overflow area: slower, but correct and linear in
//     memory. Only past a limit on size that its package states does Insert panic.
//  3. Up to the capacity given at construction, under any churn, nothing grows
//     and nothing allocates, but for a tiny probability that each package
//     states. Package perfect, whose size follows its length, is exempt. So are
//     the text of a StringMap's keys, the storage that a concurrent.Map gives up at
//     Clear, and the copies of strings that Lookup and Delete make for a hash
//     function of the user's.
//  4. Any number of goroutines may call Lookup, Len and All, and the concrete
//     type's Stats and Clone, at once. A writer needs the dictionary to itself,
//     except in package concurrent.
//  5. A vacated slot is zeroed, so a deleted entry keeps nothing alive, even while a
//     loop is paused. An overwrite stores the new key as well as the value, as in
//     the built-in map, except in a cuckoo.HashedMap.
//  6. A panic in a hash function, a callback or a loop body leaves every
//     earlier entry findable and Len true.
//  7. A dictionary is a handle. Once it has been made or written to, a copy of it,
//     such as a decoder or append makes, is the same dictionary to every method.
//  8. A nil pointer and a zero value are empty to every read, and to Delete and Clear.
//     Only a method with a value receiver, which Go cannot call on nil, panics.
//  9. An encoder gives the entries or an error, and a decoder that fails has changed
//     nothing. reflect.DeepEqual never calls different contents equal.
type Dictionary[K comparable, V any] interface {
	// Insert sets the value of key.
	Insert(key K, value V) (old V, replaced bool)

	// Lookup returns the value of key, or the zero value and false.
	Lookup(key K) (value V, ok bool)

	// Delete removes key if it is present.
	Delete(key K) (old V, deleted bool)

	// Len returns the number of entries.
	Len() int

	// All yields the entries in no particular order, by the rules for ranging
	// over a map. The loop body may insert, overwrite, delete, Clear, and
	// start another All:
	//
	//  1. An entry present throughout is yielded once, with its current value.
	//  2. A deleted entry is not yielded afterwards.
	//  3. A new entry may or may not be yielded.
	//
	// Two loops over an unchanged dictionary give the same order. A change inside a
	// loop costs about what it costs outside one, except that a history-independent
	// dictionary may copy the hashes of the keys yet to be visited when it rebuilds itself.
	// A loop may end, by any route, after its caller has let a writer in.
	//
	// Except in packages linear, hicuckoo and openaddr, whose orders are promised, the
	// first entries are a fair sample, drawn afresh after each deletion. A cache may
	// evict one of them, or many. Elsewhere a seeded order may change between releases.
	All() iter.Seq2[K, V]

	// Clear removes every entry.
	Clear()
}
