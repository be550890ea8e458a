package frozen

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/format/wire"
)

// docs/frozen.md specifies all that is in this file and in place.go. No release may change it.

const (
	version = 1

	lineBytes   = 64 // the size of the header and of a bucket, which is that of a cache line
	checkBytes  = 4
	offsetBytes = 5
	slots       = 10 // in a bucket
	loadPercent = 97

	maxFile    = 1 << (8 * offsetBytes)
	maxEntries = math.MaxInt32
)

var le = binary.LittleEndian

// A header says where everything else is.
type header struct {
	descriptionBytes uint32
	count            uint64
	overflowed       uint64 // entries that are in the overflow area
	size             uint64 // of the file
	digest           uint64 // of the types and the entries
}

func (h *header) encode() (line [lineBytes]byte) {
	b := le.AppendUint32(le.AppendUint32(append(line[:0], wire.FrozenSignature...), version), h.descriptionBytes)
	for _, field := range []uint64{h.count, h.overflowed, h.size, h.digest} {
		b = le.AppendUint64(b, field)
	}
	h.seal(line[:], 0)
	return line
}

func decodeHeader(line *[lineBytes]byte) (h header, version uint32) {
	h = header{le.Uint32(line[12:]), le.Uint64(line[16:]), le.Uint64(line[24:]), le.Uint64(line[32:]), le.Uint64(line[40:])}
	return h, le.Uint32(line[8:])
}

// Every part of a file ends in a check of its other bytes. That is seeded by the digest and by the
// part's offset, so that it fails for bytes from another file or another place.

func (h *header) check(part []byte, offset uint64) uint32 {
	return uint32(xxh3.HashSeed(part[:len(part)-checkBytes], h.digest+offset))
}

func (h *header) seal(part []byte, offset uint64) {
	le.PutUint32(part[len(part)-checkBytes:], h.check(part, offset))
}

func (h *header) sound(part []byte, offset uint64) bool {
	return le.Uint32(part[len(part)-checkBytes:]) == h.check(part, offset)
}

// A layout is what follows from a header.
type layout struct {
	header
	buckets                          uint64
	bucketsAt, recordsAt, overflowAt uint64
}

func (h header) layout() layout {
	l := layout{header: h, buckets: h.count*100/(loadPercent*slots) + 1}
	l.bucketsAt = lineBytes + (uint64(h.descriptionBytes)+checkBytes+lineBytes-1)/lineBytes*lineBytes
	l.recordsAt, l.overflowAt = l.bucketsAt+l.buckets*lineBytes, h.size-overflowBytes(h.overflowed)
	return l
}

// overflowBytes returns the size of an overflow area for n entries. It is made of buckets too.
func overflowBytes(n uint64) uint64 { return (n + slots - 1) / slots * lineBytes }

// hashOf returns the hash of an encoded key. A string's leaves out the length, so that a lookup can
// hash it where it is.
func hashOf(key []byte, isString bool) uint64 {
	if isString {
		_, n := binary.Uvarint(key)
		key = key[n:]
	}
	return xxh3.Hash(key)
}

// bucketsOf returns the numbers of the two buckets of a hash, which may be the same.
func (l *layout) bucketsOf(hash uint64) (first, second uint64) {
	first, _ = bits.Mul64(hash, l.buckets)
	second, _ = bits.Mul64(bits.RotateLeft64(hash, 32), l.buckets)
	return first, second
}

func tagOf(hash uint64) byte { return max(byte(hash), 1) }

// A bucket is the tags of its slots, the offsets of their records, and a check. The slots that
// are in use come first, and the others are all zeros.
type bucket [lineBytes]byte

func (b *bucket) tag(i uint) byte { return b[i] }

func (b *bucket) offset(i uint) uint64 { return le.Uint64(b[slots+offsetBytes*i:]) % maxFile }

func (b *bucket) set(i uint, tag byte, offset uint64) {
	var word [8]byte
	le.PutUint64(word[:], offset)
	b[i] = tag
	copy(b[slots+offsetBytes*i:], word[:offsetBytes])
}

// match returns a bit for each slot that has a tag.
func (b *bucket) match(tag byte) uint {
	pattern := tags.Word(tags.Repeat(tags.Tag(tag)))
	low, high := tags.Word(le.Uint64(b[:]))^pattern, tags.Word(le.Uint64(b[slots-8:]))^pattern
	return uint(low.Zeros().Bits() | high.Zeros().Bits()<<(slots-8))
}
