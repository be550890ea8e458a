package driver

import "github.com/aviary/aviary/cuckoo"

// Each of these functions counts words in a new table. It returns the number of
// distinct words, and how often the first one occurs.

// CountBuiltin counts in the built-in map.
func CountBuiltin(words []string) (distinct, first int) {
	m := map[string]int{}
	for _, word := range words {
		m[word]++
	}
	return len(m), m[words[0]]
}

// CountStringMap counts in a cuckoo.StringMap through Ref.
func CountStringMap(words []string) (distinct, first int) {
	m := cuckoo.NewStringMap[int](0)
	for _, word := range words {
		*m.Ref(word)++
	}
	first, _ = m.Lookup(words[0])
	return m.Len(), first
}

// CountMap counts in a cuckoo.Map through Ref.
func CountMap(words []string) (distinct, first int) {
	m := cuckoo.New[string, int](0)
	for _, word := range words {
		*m.Ref(word)++
	}
	first, _ = m.Lookup(words[0])
	return m.Len(), first
}

// CountMapByUpdate counts in a cuckoo.Map through a callback.
func CountMapByUpdate(words []string) (distinct, first int) {
	m := cuckoo.New[string, int](0)
	for _, word := range words {
		m.Update(word, func(n int, _ bool) int { return n + 1 })
	}
	first, _ = m.Lookup(words[0])
	return m.Len(), first
}
