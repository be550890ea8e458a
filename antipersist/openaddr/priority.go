package openaddr

import "github.com/aviary/aviary/internal/base/hashing"

// A Rule is a priority function: for each cell, a total order of the keys. A
// key's age at a cell is the number of probes before its first of that cell.
// Under every rule a hit takes about the same number of probes on average.
type Rule int

const (
	// YouthRules favours the younger key. It is the rule for which the paper
	// proves its bounds. Ages alone settle most probes, so Lookup reads few entries.
	YouthRules Rule = iota

	// AgeRules favours the older key, which keeps the longest search short.
	AgeRules

	// Global ranks the keys in one random order for all cells.
	Global

	// Random ranks the keys in a different random order for each cell.
	Random
)

// outranks reports whether a key that reaches the occupied cell c at the given
// age has priority over the key there.
func (t *table[K, V]) outranks(key *K, hash uint64, c, age int) bool {
	rival := t.hashAt(c)
	var ours, theirs uint64 // the lower wins
	switch t.rule {
	case YouthRules:
		ours, theirs = uint64(age), uint64(t.ageAt(c))
	case AgeRules:
		ours, theirs = uint64(t.ageAt(c)), uint64(age)
		if ours <= theirs && t.probedBefore(hash, c, age) {
			return false // it lost here then, and is no older for coming back
		}
	case Global:
		ours, theirs = uint64(t.priority.of(hash)), uint64(t.priority.of(rival))
	case Random:
		salt := hashing.Mix(uint64(c), t.priority.a, t.priority.b|1)
		ours, theirs = hashing.Mix(hash, salt, t.priority.c|1), hashing.Mix(rival, salt, t.priority.c|1)
	}
	switch {
	case ours != theirs:
		return ours < theirs
	case hash != rival:
		return hash < rival
	}
	return t.rules.Order.Less(key, &t.entries[c].key)
}

// probedBefore reports whether a hash meets c before the given age. Linear
// probes end at a vacancy, so they never come round to one another.
func (t *table[K, V]) probedBefore(hash uint64, c, age int) bool {
	for earlier := range min(age, len(t.functions)) {
		if t.probe(hash, earlier, 0) == c {
			return true
		}
	}
	return false
}
