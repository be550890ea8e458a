package twoway

import (
	"iter"

	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/epoch"
)

// A side selects one of a key's two chains, and the half of its hash that names
// it: f(x) or g(x) in the paper.
type side uint8

const (
	first side = iota
	second
)

func (s side) other() side           { return s ^ 1 }
func (s side) of(hash uint64) uint32 { return uint32(hash >> (32 * (s & 1))) }

// A node is what an entry needs to be in a chain.
type node struct {
	next    entries.Ref
	side    side // the chain that holds it, or would if it had not been deleted
	waiting bool // its request is in the queue and has not begun
	bound   side // the chain that this request is to put it in
}

// A chain is a list of nodes (T[u] in the paper) and a vertex of the graph.
type chain struct {
	head   entries.Ref
	filter uint16      // the union of its nodes' marks
	length uint8       // at most longChain
	stamp  epoch.Stamp // the stage in which an arc leaves it
}

// mark returns up to two of sixteen bits. They come from the low end of each
// half of the hash, which has next to no say in the choice of chains.
func mark(hash uint64) uint16 { return 1<<(hash>>1&15) | 1<<(hash>>32&15) }

// search returns the head of c, or zero if its filter rules a mark out.
func (c *chain) search(mark uint16) entries.Ref {
	if c.filter&mark != mark {
		return 0
	}
	return c.head
}

// index returns the number of one of a hash's chains.
func (t *table[K, V]) index(hash uint64, s side) int { return t.layout.Index(s.of(hash)) }

// home returns the number of the chain that holds e.
func (t *table[K, V]) home(e *entries.Entry[K, V, node]) int { return t.index(e.Hash(), e.Extra.side) }

// find returns the entry for key, or nil.
func (t *table[K, V]) find(key K, hash uint64) (entries.Ref, *entries.Entry[K, V, node]) {
	// Fetching both at once overlaps the two cache misses.
	a, b := *t.chains.At(t.index(hash, first)), *t.chains.At(t.index(hash, second))
	for _, r := range [...]entries.Ref{a.search(mark(hash)), b.search(mark(hash))} {
		for r != 0 {
			e := t.nodes.At(r)
			if e.Holds(key, hash) {
				return r, e
			}
			r = e.Extra.next
		}
	}
	return 0, nil
}

// push puts node r, which is e, at the head of c.
func (t *table[K, V]) push(c *chain, r entries.Ref, e *entries.Entry[K, V, node]) {
	e.Extra.next, c.head = c.head, r
	c.filter |= mark(e.Hash())
	t.lengths.set(c, int(c.length)+1)
}

// unlink takes a node out of chain u. It reads every node, to make the filter afresh.
func (t *table[K, V]) unlink(u int, r entries.Ref) {
	c, length := t.chains.At(u), 0
	c.filter = 0
	for link := &c.head; *link != 0; {
		e := t.nodes.At(*link)
		if *link == r {
			*link = e.Extra.next
			continue
		}
		length++
		c.filter |= mark(e.Hash())
		link = &e.Extra.next
	}
	t.lengths.set(c, length)
}

// longChain stands for any length from itself up.
const longChain = 63

// lengths counts the chains of each length. The count for zero means nothing.
type lengths [longChain + 1]int32

func (l *lengths) set(c *chain, length int) {
	l[c.length]--
	c.length = uint8(min(length, longChain))
	l[c.length]++
}

func (t *table[K, V]) longestChain() int {
	longest := longChain
	for longest > 0 && t.lengths[longest] == 0 {
		longest--
	}
	if longest < longChain {
		return longest
	}
	for _, c := range t.allChains() {
		length := 0
		for r := c.head; r != 0 && c.length == longChain; r = t.nodes.At(r).Extra.next {
			length++
		}
		longest = max(longest, length)
	}
	return longest
}

func (t *table[K, V]) allChains() iter.Seq2[int, *chain] {
	return func(yield func(int, *chain) bool) {
		for i := t.layout.Skip(0); i < t.layout.Size() && yield(i, t.chains.At(i)); i = t.layout.Skip(i + 1) {
		}
	}
}
