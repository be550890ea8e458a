package engine

import (
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A client is a table whose keys are their own hashes.
type client struct {
	Table
	comparisons int
}

type slot struct {
	value int64
	key   uint64
}

var slotType = Define[slot](&Type{
	Hash: func(_ *hashing.Function, r Run) {
		for i := range r.Hashes {
			r.Hashes[i] = uint32(*(*uint64)(r.Key(i)))
		}
	},
	SlowToRehash: func(*hashing.Function) bool { return false },
	FirstSlots:   bucketSlots,
})

func newClient(n int) *client {
	c := new(client)
	c.Init(slotType, n)
	return c
}

func (c *client) add(key uint64) { *(*slot)(c.Add(key)) = slot{key: key} }

func (c *client) find(key uint64) unsafe.Pointer {
	return c.Find(key, false, func(p unsafe.Pointer) bool { c.comparisons++; return (*slot)(p).key == key })
}

func (c *client) remove(key uint64) {
	p := c.find(key)
	c.Remove(key, p)
	*(*slot)(p) = slot{}
}

func (c *client) fill(n int) *client {
	for i := range n {
		c.add(dicttest.Key(i))
	}
	return c
}

func (c *client) keys(yield func(uint64) bool) {
	c.All(func(p unsafe.Pointer) bool { return yield((*slot)(p).key) })
}

func (c *client) check(t *testing.T) {
	t.Helper()
	require.NoError(t, c.Check(func(p unsafe.Pointer) (uint64, unsafe.Pointer) { return (*slot)(p).key, c.find((*slot)(p).key) }))
}

// number returns that of a slot in the block of a hash, or -1 for nil.
func (c *client) number(hash uint64, p unsafe.Pointer) int {
	x, slots := c.blockOf(hash)
	if i, ok := c.typ.number(slots, x.size, p); ok {
		return int(i)
	}
	return -1
}
