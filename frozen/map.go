package frozen

import (
	"io"
	"iter"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/format/atomicfile"
	"github.com/aviary/aviary/internal/format/view"
)

// A Map is an open table. It is a handle: a copy is the same table, and closing either closes
// both. A nil pointer and the zero value are empty.
type Map[K comparable, V any] struct {
	t *tableOf[K, V]
}

// A tableOf has its types only so that one kind of Map cannot be converted to another. The
// field has a name, or each kind would get its own wrapper for every method.
type tableOf[K comparable, V any] struct{ table table }

func typesOf[K comparable, V any]() view.Types {
	return view.Types{Key: reflect.TypeFor[K](), Value: reflect.TypeFor[V]()}
}

// Write writes a table of the entries to w. It is an error if a key comes twice.
//
// It takes all the entries before it writes a byte, so it writes nothing if a type or an entry
// is at fault. It takes linear time, and as much memory as the file has bytes, plus 40 bytes
// per entry at most and a few copies of the largest entry.
func Write[K comparable, V any](w io.Writer, entries iter.Seq2[K, V]) error {
	return write(w, typesOf[K, V](), func(yield func(key, value unsafe.Pointer) bool) {
		key, value := new(K), new(V)
		for *key, *value = range entries {
			if !yield(unsafe.Pointer(key), unsafe.Pointer(value)) {
				return
			}
		}
	})
}

// WriteFile is [Write] to the named file, which it replaces atomically by the rules of
// [aviary.SaveFile]. A Map that has the old file open goes on reading that. A new file is private
// to its owner; use [os.Chmod] to let other users' processes open it.
func WriteFile[K comparable, V any](name string, entries iter.Seq2[K, V]) error {
	return atomicfile.Write(name, func(w io.Writer) error { return Write(w, entries) })
}

// Open opens the named file, which must be a regular one that [Write] made. It reads only the header
// and the description of the types. If there is no such file, the error wraps [os.ErrNotExist].
func Open[K comparable, V any](name string) (*Map[K, V], error) {
	return handle[K, V](open(name, typesOf[K, V](), true))
}

// FromBytes is [Open] for a file that is in memory, as one from go:embed is. The Map keeps data,
// and never writes to it.
func FromBytes[K comparable, V any](data []byte) (*Map[K, V], error) {
	return handle[K, V](fromBytes(data, typesOf[K, V]()))
}

func handle[K comparable, V any](t *table, err error) (*Map[K, V], error) {
	if err != nil {
		return nil, err
	}
	return &Map[K, V]{(*tableOf[K, V])(unsafe.Pointer(t))}, nil
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table {
	if m == nil {
		return nil
	}
	return (*table)(unsafe.Pointer(m.t))
}

// Lookup returns the value of key. The value is a new one, which shares no memory with the file.
// With an error, ok is false and says nothing of the key.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool, err error) {
	t := m.table()
	if found, settled := t.probe(unsafe.Pointer(&key), unsafe.Pointer(&value)); settled {
		return value, found, nil
	}
	ok, err = t.lookup(unsafe.Pointer(&key), func(p unsafe.Pointer) { value = *(*V)(p) })
	return value, ok, err
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int { return m.table().len() }

// Range calls yield for each entry, in an order that depends on the keys alone, until it returns
// false. If Range returns an error, the entries that it has yielded are right, but are not all.
func (m *Map[K, V]) Range(yield func(K, V) bool) error {
	return m.table().each(func(key, value unsafe.Pointer) bool { return yield(*(*K)(key), *(*V)(value)) })
}

// Verify reads and checks the whole file, in linear time. If it returns nil, no Lookup or Range
// will fail for as long as the file stays as it is.
func (m *Map[K, V]) Verify() error { return m.table().verify() }

// Close releases the file. A call that is running gives its answer or an error that wraps
// [os.ErrClosed], and every later one but Len gives that error. A Map that is dropped is closed
// by the collector.
func (m *Map[K, V]) Close() error { return m.table().close() }
