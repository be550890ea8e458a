package frozen

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"reflect"
	"slices"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/format/wire"
)

// A writer holds the entries, encoded, until it can put them in order.
type writer struct {
	header
	types  view.Types
	schema *wire.Schema
	spool  spool     // for each entry as it came: its size, its key's size, and its bytes
	rooms  [2][]byte // for bytes that lie in two chunks of the spool
}

// An entry stands for one in the spool.
type entry struct {
	hash           uint64
	at             uint64
	size, keyBytes uint32
}

func (e entry) recordBytes() uint64 { return uint64(e.size) + checkBytes }

const sizesBytes = 8

func write(to io.Writer, types view.Types, entries iter.Seq2[unsafe.Pointer, unsafe.Pointer]) error {
	schema, err := wire.FrozenSchemaOf(types)
	if err != nil {
		return err
	}
	w := &writer{types: types, schema: schema}
	w.descriptionBytes, w.digest = uint32(len(schema.Description)), xxh3.HashString(schema.Description)
	defer w.wipe()
	if err := w.collect(entries); err != nil {
		return err
	}
	sorted, err := w.sort()
	if err != nil {
		return err
	}
	return w.emit(to, sorted)
}

func (w *writer) wipe() {
	w.spool.wipe()
	for _, room := range w.rooms {
		clear(room[:cap(room)])
	}
}

// collect encodes the entries into the spool.
func (w *writer) collect(entries iter.Seq2[unsafe.Pointer, unsafe.Pointer]) error {
	encoder := wire.NewEntryEncoder(w.schema)
	defer encoder.Wipe()
	for key, value := range entries {
		data, keyBytes, err := encoder.Encode(key, value)
		if err != nil {
			return err
		}
		var sizes [sizesBytes]byte
		le.PutUint64(sizes[:], uint64(len(data))|uint64(keyBytes)<<32)
		w.spool.append(sizes[:])
		w.spool.append(data)
		w.count, w.digest = w.count+1, w.digest+xxh3.Hash(data) // a sum does not depend on the order
		if err := w.setSize(); err != nil {
			return err
		}
	}
	return w.setSize()
}

// setSize sets the size of the file from the rest of the header, or reports that it is past a limit.
func (w *writer) setSize() error {
	w.size = w.layout().recordsAt + w.spool.len - (sizesBytes-checkBytes)*w.count + overflowBytes(w.overflowed)
	switch {
	case w.count > maxEntries:
		return fmt.Errorf("frozen: cannot write over %d entries", maxEntries)
	case w.size > maxFile:
		return fmt.Errorf("frozen: cannot write a file of over %d bytes", uint64(maxFile))
	}
	return nil
}

// all yields the entries in the order in which they came.
func (w *writer) all(yield func(entry) bool) {
	isString := w.types.Key.Kind() == reflect.String
	for at := uint64(0); at < w.spool.len; {
		sizes := w.spool.bytes(at, sizesBytes, &w.rooms[0])
		e := entry{at: at + sizesBytes, size: le.Uint32(sizes), keyBytes: le.Uint32(sizes[4:])}
		if e.hash = hashOf(w.key(e, 0), isString); !yield(e) {
			return
		}
		at = e.at + uint64(e.size)
	}
}

func (w *writer) key(e entry, room int) []byte {
	return w.spool.bytes(e.at, e.keyBytes, &w.rooms[room])
}

// sort returns the entries in the order of their hashes, and then of their keys. It deals them out
// by their first buckets, and sorts the few that each has.
func (w *writer) sort() ([]entry, error) {
	l := w.layout()
	next := make([]uint32, l.buckets+1)
	for e := range w.all {
		next[firstOf(&l, e)+1]++
	}
	for b := range l.buckets {
		next[b+1] += next[b]
	}
	entries := make([]entry, w.count)
	for e := range w.all {
		i := &next[firstOf(&l, e)]
		entries[*i] = e
		*i++
	}

	compare := func(a, b entry) int {
		if a.hash != b.hash {
			return cmp.Compare(a.hash, b.hash)
		}
		return bytes.Compare(w.key(a, 0), w.key(b, 1))
	}
	start := uint32(0)
	for _, end := range next[:l.buckets] {
		slices.SortFunc(entries[start:end], compare)
		start = end
	}
	for i := 1; i < len(entries); i++ {
		if compare(entries[i-1], entries[i]) == 0 {
			return nil, w.twice(entries[i])
		}
	}
	return entries, nil
}

// twice returns the error for a key that came twice.
func (w *writer) twice(e entry) error {
	key := reflect.New(w.types.Key)
	w.schema.DecodeKey(w.key(e, 0), key.UnsafePointer())
	return fmt.Errorf("frozen: the key %.200s is given twice", fmt.Sprintf("%#v", key.Elem()))
}

// emit writes the file.
func (w *writer) emit(to io.Writer, entries []entry) error {
	l := w.layout()
	table, overflow, overflowed := place(&l, entries)
	w.overflowed = overflowed
	if err := w.setSize(); err != nil {
		return err
	}

	out, offset := bufio.NewWriterSize(to, chunkBytes), uint64(0)
	buffer := out.AvailableBuffer()
	defer clear(buffer[:cap(buffer)])
	var err error
	put := func(part []byte) {
		w.seal(part, offset)
		_, err = out.Write(part) // the first error stays
		offset += uint64(len(part))
	}

	header, description := w.encode(), make([]byte, l.bucketsAt-lineBytes)
	copy(description, w.schema.Description)
	put(header[:])
	put(description)
	for i := range table {
		put(table[i][:])
	}
	for i := 0; i < len(entries) && err == nil; i++ {
		if i%touched == 0 {
			w.touch(entries[i:min(i+touched, len(entries))])
		}
		record := resize(&w.rooms[1], int(entries[i].recordBytes()))
		copy(record, w.spool.bytes(entries[i].at, entries[i].size, &w.rooms[0]))
		put(record)
	}
	for i := range overflow {
		put(overflow[i][:])
	}
	if err := out.Flush(); err != nil {
		return fmt.Errorf("frozen: cannot write: %w", err)
	}
	return nil
}

const touched = 32

// touch reads a byte of each entry. They lie all over the spool, and in so tight a loop their
// cache misses overlap.
//
//go:noinline
func (w *writer) touch(entries []entry) (sum byte) {
	for _, e := range entries {
		sum += w.spool.rest(e.at - 1)[0]
	}
	return sum
}
