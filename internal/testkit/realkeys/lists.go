package realkeys

import (
	"fmt"
	"io/fs"
	"os"
	"sync"
)

// Text returns every word of the .go files, in order. A word is a run of
// letters and digits, in lower case. The words are substrings of one string.
func Text() ([]string, error) { return text.get() }

// Words returns the distinct words of [Text], shuffled.
func Words() ([]string, error) { return words.get() }

// Identifiers returns the distinct identifiers of the .go files, shuffled.
func Identifiers() ([]string, error) { return identifiers.get() }

// Lines returns the distinct lines of the .go files, shuffled. They are trimmed
// of white space, and none is empty.
func Lines() ([]string, error) { return lines.get() }

// Paths returns the path of every file and directory in the source tree,
// shuffled, as if the tree were installed in /usr/lib/go/src.
func Paths() ([]string, error) { return paths.get() }

// Release forgets the lists that have been read, so that a benchmark's heap
// need not hold them. A later call reads its list again.
func Release() {
	for _, l := range []*list{&text, &words, &identifiers, &lines, &paths} {
		l.mu.Lock()
		l.keys = nil
		l.mu.Unlock()
	}
}

var (
	text        = list{read: readText}
	words       = list{read: distinct(scanWords)}
	identifiers = list{read: distinct(scanIdentifiers)}
	lines       = list{read: distinct(scanLines)}
	paths       = list{read: readPaths}
)

// A list is read from the source tree on first use.
type list struct {
	read func(tree fs.FS) ([]string, error)
	mu   sync.Mutex
	keys []string
}

func (l *list) get() ([]string, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.keys == nil {
		root, err := Root()
		if err != nil {
			return nil, err
		}
		keys, err := l.read(os.DirFS(root))
		if err != nil {
			return nil, fmt.Errorf("reading Go's source tree in %s: %w", root, err)
		}
		l.keys = keys
	}
	return l.keys, nil
}
