package text

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"sync/atomic"
	"unsafe"
)

const (
	// MaxLen is the length of the longest string that a Store takes.
	MaxLen = 1 << 30

	// A chunk is no larger than a Key's offset can reach. That also bounds the
	// work of emptying one, to about that of growing a segment.
	maxChunk = 1 << 16

	// maxShared is the length past which a string has a chunk to itself. Up to it,
	// the end of a chunk that a string is too long for is a sixteenth at most.
	maxShared = maxChunk/16 - headerBytes

	// In a shared chunk each string follows a header: its length, and the bit
	// removed.
	headerBytes = 2
	removed     = 1 << 15
)

// A Store holds long strings in chunks of bytes. The zero value is empty.
//
// Strings are appended to the open chunk, and never move within one. When a full
// chunk has become sparse, Compact moves its strings to the open one and releases
// it. So all chunks but the open one and a spare are over half text.
type Store struct {
	chunks  []chunk
	vacant  []uint32 // the numbers of the chunks that have been released
	sparse  []uint32 // those of the chunks that await Compact
	spares  [][]byte // zeroed storage for new chunks
	open    uint32   // the open chunk's number, if room is not nil
	room    []byte   // what is left of it
	live    int      // bytes of text in shared chunks
	longest int      // the longest string that they have held
}

type chunk struct {
	data *byte // nil if released
	size uint32
	live uint32 // bytes of text

	// lent is set, by readers, once a caller has a string that points into data.
	// Then no byte of its text may change, and only the collector can reuse it.
	lent atomic.Bool

	shared, listed bool // listed is whether it is in Store.sparse
}

func (c *chunk) bytes() []byte { return unsafe.Slice(c.data, c.size) }

// isSparse leaves a margin over a half, for the Store's own tables. A chunk that
// is new and full is at least two thirds text, so the strings that are moved out of
// one are in proportion to those that were removed from it.
func (c *chunk) isSparse() bool { return c.live < c.size/16*9 }

// stem returns the A of the Key that a long string with a hash has.
func stem(s string, hash uint64) uint64 { return uint64(uint32(hash)) | uint64(len(s))<<32 }

// Resembles reports whether k may be the Key of a long string with a hash.
func (k Key) Resembles(s string, hash uint64) bool { return k.A == stem(s, hash) && k.Long() }

// Hash returns the low half of a long Key's hash.
func (k Key) Hash() uint32 { return uint32(k.A) }

func (k Key) len() int      { return int(k.A >> 32) }
func (k Key) offset() int   { return int(uint16(k.B >> 16)) }
func (k Key) chunk() uint32 { return uint32(k.B >> 32) }

func place(chunk uint32, offset int) uint64 { return longMark | uint64(offset)<<16 | uint64(chunk)<<32 }

// Data returns the address of a long Key's text.
func (st *Store) Data(k Key) *byte {
	return (*byte)(unsafe.Add(unsafe.Pointer(st.chunks[k.chunk()].data), k.offset()))
}

// Lend returns a long Key's string, which is good for ever. It only reads st, as
// far as other readers can tell.
func (st *Store) Lend(k Key) string {
	if c := &st.chunks[k.chunk()]; !c.lent.Load() {
		c.lent.Store(true)
	}
	return st.Peek(k)
}

// Peek returns a long Key's string, which is good until st changes.
func (st *Store) Peek(k Key) string { return stringAt(unsafe.Pointer(st.Data(k)), k.len()) }

// Add stores a copy of a long string of up to MaxLen bytes, and returns its Key.
func (st *Store) Add(s string, hash uint64) Key {
	if len(s) > maxShared {
		n := st.newChunk([]byte(s))
		st.chunks[n].live = uint32(len(s))
		return Key{stem(s, hash), place(n, 0)}
	}
	if len(st.room) < headerBytes+len(s) {
		st.reopen(len(s))
	}
	c := &st.chunks[st.open]
	k := Key{stem(s, hash), place(st.open, int(c.size)-len(st.room)+headerBytes)}
	binary.LittleEndian.PutUint16(st.room, uint16(len(s)))
	st.room = st.room[headerBytes+copy(st.room[headerBytes:], s):]
	c.live += uint32(len(s))
	st.live += len(s)
	return k
}

// reopen opens a new chunk, for a string of n bytes that does not fit. Its size
// follows the text's, so that a small Store wastes little.
func (st *Store) reopen(n int) {
	if st.room != nil {
		st.room = nil
		st.review(st.open)
	}
	st.longest = max(st.longest, n)
	least := 4 * (headerBytes + st.longest)
	var data []byte
	for len(data) < least && len(st.spares) > 0 {
		last := len(st.spares) - 1
		data, st.spares[last], st.spares = st.spares[last], nil, st.spares[:last]
	}
	if len(data) < least {
		data = make([]byte, 1<<bits.Len(uint(min(max(least, st.live/32), maxChunk)-1)))
	}
	st.open, st.room = st.newChunk(data), data
	st.chunks[st.open].shared = true
}

func (st *Store) newChunk(data []byte) (n uint32) {
	if last := len(st.vacant) - 1; last >= 0 {
		n, st.vacant = st.vacant[last], st.vacant[:last]
	} else {
		n, st.chunks = uint32(len(st.chunks)), append(st.chunks, chunk{})
	}
	st.chunks[n] = chunk{data: &data[0], size: uint32(len(data))}
	return n
}

// Remove gives up a long Key's text, and zeroes it unless it may have been lent.
func (st *Store) Remove(k Key) {
	c := &st.chunks[k.chunk()]
	record := c.bytes()[:k.offset()+k.len()]
	if !c.lent.Load() {
		clear(record[k.offset():])
	}
	if !c.shared {
		st.release(k.chunk())
		return
	}
	binary.LittleEndian.PutUint16(record[k.offset()-headerBytes:], removed|uint16(k.len()))
	c.live -= uint32(k.len())
	st.live -= k.len()
	st.review(k.chunk())
}

// review lists a shared chunk for Compact, if that is due.
func (st *Store) review(n uint32) {
	if c := &st.chunks[n]; c.isSparse() && !c.listed && (n != st.open || st.room == nil) {
		c.listed = true
		st.sparse = append(st.sparse, n)
	}
}

// release gives up a chunk, and keeps its storage if no other is spare.
func (st *Store) release(n uint32) {
	if len(st.spares) == 0 {
		st.keep(&st.chunks[n])
	}
	st.chunks[n] = chunk{}
	st.vacant = append(st.vacant, n)
}

// keep makes a spare of a chunk's storage, if it can be reused.
func (st *Store) keep(c *chunk) {
	if c.shared && !c.lent.Load() {
		clear(c.bytes())
		st.spares = append(st.spares, c.bytes())
	}
}

// Untidy reports whether Compact has work to do. Add and Remove can give it some.
func (st *Store) Untidy() bool { return len(st.sparse) > 0 }

// Compact empties the sparse chunks. For each string that it moves, it calls
// holder for the one Key that refers to it, and changes that Key. If holder
// panics, every Key is still good.
func (st *Store) Compact(holder func(s string) *Key) {
	for st.Untidy() {
		n := st.sparse[0]
		for rest := st.chunks[n].bytes(); st.chunks[n].live > 0; {
			header := binary.LittleEndian.Uint16(rest)
			s := unsafe.String(&rest[headerBytes], header&^removed)
			if rest = rest[headerBytes+len(s):]; header&removed == 0 {
				k := holder(s)
				old := *k
				*k = st.Add(s, uint64(old.Hash()))
				st.Remove(old)
			}
		}
		st.sparse = slices.Delete(st.sparse, 0, 1)
		st.release(n)
	}
}

// Clear removes every string, and keeps the chunks that can be reused.
func (st *Store) Clear() {
	for i := range st.chunks {
		st.keep(&st.chunks[i])
	}
	clear(st.chunks)
	*st = Store{chunks: st.chunks[:0], spares: st.spares}
}

// Clone returns a copy of st, for which the same Keys are good.
func (st *Store) Clone() Store {
	c := Store{
		chunks: make([]chunk, len(st.chunks)), vacant: slices.Clone(st.vacant), sparse: slices.Clone(st.sparse),
		open: st.open, live: st.live, longest: st.longest,
	}
	for i := range st.chunks {
		if old := &st.chunks[i]; old.data != nil {
			c.chunks[i] = chunk{data: &slices.Clone(old.bytes())[0], size: old.size, live: old.live, shared: old.shared, listed: old.listed}
		}
	}
	if st.room != nil {
		data := c.chunks[c.open].bytes()
		c.room = data[len(data)-len(st.room):]
	}
	return c
}

// Bytes returns the memory that st holds, in time proportional to its chunks.
func (st *Store) Bytes() int {
	n := cap(st.chunks)*int(unsafe.Sizeof(chunk{})) + 4*(cap(st.vacant)+cap(st.sparse)) + cap(st.spares)*int(unsafe.Sizeof(st.room))
	for i := range st.chunks {
		n += int(st.chunks[i].size)
	}
	for _, data := range st.spares {
		n += len(data)
	}
	return n
}

// Check reports the first broken invariant, given every long Key in use.
func (st *Store) Check(keys []Key) error {
	live := make([]uint32, len(st.chunks))
	for _, k := range keys {
		live[k.chunk()] += uint32(k.len())
	}
	for n := range st.chunks {
		switch c := &st.chunks[n]; {
		case c.live != live[n]:
			return fmt.Errorf("chunk %d holds %d bytes of text, but counts %d", n, live[n], c.live)
		case c.shared && c.isSparse() && !c.listed && (uint32(n) != st.open || st.room == nil):
			return fmt.Errorf("chunk %d is sparse, but not listed", n)
		}
	}
	return nil
}
