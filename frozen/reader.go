package frozen

import (
	"bytes"
	"cmp"
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/format/wire"
)

// A reader is the memory in which one goroutine reads a table.
type reader struct {
	*table
	decoder    wire.EntryDecoder
	key, value reflect.Value // variables of the table's types
	wanted     []byte        // an encoded key
	room       []byte        // for a record
	line       bucket
}

// A record is a copy of one whose check holds.
type record struct {
	offset     uint64
	entry, key []byte // the key is the start of the entry
}

func (r record) end() uint64 { return r.offset + uint64(len(r.entry)) + checkBytes }

func (t *table) borrowReader() *reader {
	if r, ok := t.readers.Get().(*reader); ok {
		return r
	}
	return &reader{table: t, key: reflect.New(t.types.Key).Elem(), value: reflect.New(t.types.Value).Elem()}
}

func (r *reader) giveBack() {
	r.key.SetZero()
	r.value.SetZero()
	r.readers.Put(r)
}

// lookup is the whole of a lookup. If it finds the key, it gives take the value to copy.
func (t *table) lookup(key unsafe.Pointer, take func(value unsafe.Pointer)) (found bool, err error) {
	r := t.borrowReader()
	defer r.giveBack()
	var rec record
	err = t.guard(func() (err error) {
		fits := false
		if r.wanted, fits = t.schema.AppendKey(r.wanted[:0], key); fits {
			rec, found, err = r.find(r.wanted)
		}
		return err
	})
	if found && err == nil {
		value := r.value.Addr().UnsafePointer()
		if err = r.decoder.Decode(t.reading, rec.entry, rec.offset, nil, value); err == nil {
			take(value)
		}
	}
	return found && err == nil, t.named("read", err)
}

// The methods below must be called under guard.

// find returns the record of an encoded key, which is good until the reader's next.
func (r *reader) find(key []byte) (rec record, found bool, err error) {
	hash := hashOf(key, r.stringKeys)
	first, second := r.bucketsOf(hash)
	for _, number := range [2]uint64{first, second} {
		b, err := r.bucket(r.bucketsAt + number*lineBytes)
		if err != nil {
			return rec, false, err
		}
		for match := b.match(tagOf(hash)); match != 0; match &= match - 1 {
			if rec, err = r.record(b.offset(uint(bits.TrailingZeros(match)))); err != nil || bytes.Equal(rec.key, key) {
				return rec, err == nil, err
			}
		}
	}
	return r.findInOverflow(hash, key)
}

// findInOverflow is a binary search, since the overflow area is in the order of the records.
func (r *reader) findInOverflow(hash uint64, key []byte) (rec record, found bool, err error) {
	for lo, hi := uint64(0), r.overflowed; lo < hi; {
		mid := (lo + hi) / 2
		b, err := r.bucket(r.overflowAt + mid/slots*lineBytes)
		if err == nil {
			rec, err = r.record(b.offset(uint(mid % slots)))
		}
		if err != nil {
			return rec, false, err
		}
		switch r.compare(rec.key, hash, key) {
		case 0:
			return rec, true, nil
		case -1:
			lo = mid + 1
		default:
			hi = mid
		}
	}
	return rec, false, nil
}

// compare orders two keys as their records are ordered. It is given the hash of the second.
func (t *table) compare(a []byte, hash uint64, b []byte) int {
	return cmp.Or(cmp.Compare(hashOf(a, t.stringKeys), hash), bytes.Compare(a, b))
}

// bucket returns a copy of the one at an offset, which is good until the reader's next.
func (r *reader) bucket(offset uint64) (*bucket, error) {
	err := r.read(r.line[:], offset)
	if err == nil && !r.sound(r.line[:], offset) {
		err = damaged("the check of the bucket at byte %d is wrong", offset)
	}
	return &r.line, err
}

// record returns the one at an offset.
func (r *reader) record(offset uint64) (record, error) {
	if offset < r.recordsAt || offset > r.overflowAt-checkBytes {
		return record{}, damaged("there is no record at byte %d", offset)
	}
	// Nothing but the entry's own bytes says where it ends. They are not to be trusted yet, but if the
	// check then holds at that place, it was the right one.
	last := r.overflowAt - checkBytes
	for n := 256; ; {
		data, err := r.peek(offset, last, n, &r.room)
		if err != nil {
			return record{}, err
		}
		size, keyBytes, ok := r.decoder.Measure(r.reading, data)
		switch {
		case ok:
			return r.copyRecord(offset, size, keyBytes)
		case size <= len(data) || uint64(size) > last-offset:
			return record{}, damaged("the record at byte %d is malformed", offset)
		}
		n = max(size, 2*min(n, wire.MaxEntry/2))
	}
}

func (r *reader) copyRecord(offset uint64, size, keyBytes int) (record, error) {
	data := resize(&r.room, size+checkBytes)
	err := r.read(data, offset)
	if err == nil && !r.sound(data, offset) {
		err = damaged("the check of the record at byte %d is wrong", offset)
	}
	return record{offset, data[:size], data[:keyBytes]}, err
}
