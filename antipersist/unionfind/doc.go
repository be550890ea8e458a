// Package unionfind keeps disjoint sets whose memory shows which elements are
// together, but not which unions brought them there. Choose it when the links are
// more sensitive than the groups. An ordinary union-find is far faster, and its
// trees are a record of its unions.
//
// # Guarantees and costs
//
// [Sets] is weakly history independent, as package perfect is, and has the same
// element types and threat model; docs/history-independence.md sets them out.
// Its answers keep no history either: a set is named by its least member.
//
// Find and Same take two lookups, in constant time, and write nothing, so any
// number of goroutines may call them at once. A writer needs the Sets to itself.
// Add takes constant expected time, and Union expected time in proportion to the
// smaller set, which is O(log n) amortized. Space is linear.
//
// # How it works
//
// Each set has a random id, and its members sit in numbered seats in random order.
// Three [perfect.Map] tables hold it all:
//
//	element    → id
//	id, number → element
//	id         → size, least member
//
// Union erases the smaller set and deals its members into the larger, each to a
// random seat whose occupant moves to the end. It resizes the tables only once it
// has finished.
//
// # Departures from the paper
//
//   - The paper leaves open what names a set in the tables. If that is a member,
//     the name that survives a union shows which side was larger. A random id
//     shows nothing.
//   - A set's least member is stored beside its size, in a table of their own.
//     Naming the set by it would take quadratic time.
//   - The tables are resized only when a Union ends. On a resize point, every member
//     that moved would otherwise rebuild one.
//
// Moni Naor and Vanessa Teague, "Anti-persistence: History Independent Data
// Structures", STOC 2001, appendix A.
package unionfind
