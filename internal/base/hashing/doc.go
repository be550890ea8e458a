// Package hashing turns a Config's Seed and Hash into the function that a
// dictionary calls, choosing the fastest one that keeps the promises about
// seeds:
//
//	key                                 no Seed    Seed
//	integer                             Mix        Mix
//	string                              maphash    XXH3
//	bool, or array or struct of those   maphash    Mix and XXH3, field by field
//	any other                           maphash    maphash, then Mix
//
// A user's hash may be as weak as the identity, so its result is mixed.
//
// The results under a seed are promised to stay the same. A quick function makes no
// such promise, and also gives to Mix every other key that fits in two words: a pointer,
// a string of up to 15 bytes, and an array or struct of up to 16 bytes of integers.
// It multiplies the words of a string of up to 32 bytes too.
//
// A [Function] has no type parameter, so most of it is compiled once. The generic
// functions that apply it must be given the type of key for which it was drawn.
package hashing
