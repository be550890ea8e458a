// Package antipersist has no code of its own. The packages below it are data
// structures whose memory shows what they hold, and not how it came to be there:
// neither the order of insertion, nor what was deleted, nor an earlier size.
//
// Two are strongly history independent. The same contents give the same bytes, so
// an observer may look any number of times:
//
//   - linear is a compact dictionary, and the one to start with.
//   - openaddr is a table without Delete that stays quick when nearly full.
//
// So is package hicuckoo, beside this one, whose lookups read two cells at worst.
//
// Three are weakly history independent. The same contents give the same
// distribution of bytes, which protects against one look:
//
//   - arena allocates records, for a structure of your own.
//   - perfect is a dictionary by dynamic perfect hashing.
//   - unionfind keeps disjoint sets, and hides the unions that made them.
//
// The guarantee ends at the structure's own memory. docs/history-independence.md
// says what stacks, strings and timing can still give away, and what to do about it.
package antipersist
