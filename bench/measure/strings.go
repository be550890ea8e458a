package measure

import (
	"log"
	"strings"

	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// The kinds of string that have no limit.
var (
	IDs   = Keys[string]{Name: "ids", Make: copies(realkeys.ID)}
	UUIDs = Keys[string]{Name: "UUIDs", Make: copies(realkeys.UUID)}
	URLs  = Keys[string]{Name: "URLs", Make: copies(realkeys.URL)}
)

// The finite kinds of string, which only Compare can open.
var (
	Words       = listed("words", realkeys.Words)
	Identifiers = listed("identifiers", realkeys.Identifiers)
	Paths       = listed("paths", realkeys.Paths)
	Lines       = listed("lines", realkeys.Lines)
)

// copies returns a Make whose keys lie one after another in a new text, as they
// would in a buffer that a program had just read.
func copies(key func(int) string) func([]int) []string {
	return func(numbers []int) []string {
		p := pack(len(numbers), func(i int) string { return key(numbers[i]) })
		keys := make([]string, len(numbers))
		for i := range keys {
			keys[i] = p.at(i)
		}
		return keys
	}
}

func listed(name string, list func() ([]string, error)) Keys[string] {
	return Keys[string]{Name: name, read: func() (func([]int) []string, int) {
		keys := mustRead(list)
		count := len(keys)
		p := pack(count, func(i int) string { return keys[i] })
		realkeys.Release()
		return copies(func(i int) string { return p.at(i % count) }), count
	}}
}

func mustRead(list func() ([]string, error)) []string {
	keys, err := list()
	if err != nil {
		log.Fatal(err)
	}
	return keys
}

// A packed list of strings gives the collector nothing to scan.
type packed struct {
	text   string
	bounds []int // string i is text[bounds[i]:bounds[i+1]]
}

func pack(n int, key func(i int) string) packed {
	var text strings.Builder
	bounds := make([]int, n+1)
	for i := range n {
		s := key(i)
		text.Grow(len(s)) // doubles, where WriteString would add a quarter
		text.WriteString(s)
		bounds[i+1] = text.Len()
	}
	// Spare capacity would count as live heap, and so put off collections.
	return packed{strings.Clone(text.String()), bounds}
}

func (p packed) at(i int) string { return p.text[p.bounds[i]:p.bounds[i+1]] }
