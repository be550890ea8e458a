package aviary

import (
	"io"

	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/format/wire"
)

// Load's errors wrap one of these when the fault is in its input. Test for them
// with [errors.Is].
var (
	// ErrFormat means that the input is not a saved dictionary at all.
	ErrFormat = wire.ErrFormat

	// ErrVersion means that a later release saved it, in a format that this one
	// does not know.
	ErrVersion = wire.ErrVersion

	// ErrTruncated means that the input stops early. If it is empty the error
	// wraps [io.EOF] too, which no other error does, and otherwise
	// [io.ErrUnexpectedEOF].
	ErrTruncated = wire.ErrTruncated

	// ErrCorrupt means that the input has been altered since it was saved.
	ErrCorrupt = wire.ErrCorrupt

	// ErrType means that the input is intact, but does not fit the key and value
	// types: it was saved with others, a number is too large for its new type,
	// or an UnmarshalBinary method refused a value.
	ErrType = wire.ErrType
)

// Save writes the entries of d to w, in a format that is the same for every
// kind of dictionary and on every architecture, and that every later release
// will load. It takes linear time and constant memory, and buffers its output.
//
// K and V may be booleans, numbers, strings, types with MarshalBinary and
// UnmarshalBinary, this module's tables and sets, and arrays, slices and structs
// of those. V may also hold pointers and built-in maps. Two pointers to one thing
// load as two things. Unexported fields are saved too, but not a field of V with
// the tag aviary:"-", which loads as zero. A sync.Mutex or RWMutex loads unlocked.
//
// For any other type Save returns an error that names it and wraps
// [errors.ErrUnsupported], and writes nothing unless the type is within a nested table.
// It is an error if a value contains itself. An entry may take up to 1 GiB, with pointers
// and maps nested up to 10,000 deep, slices up to 1,000 and tables up to 100.
//
// The entries are in the order of All, and neither the seed nor the rest of the
// Config is saved. For linear, hicuckoo and openaddr, the same Config and contents
// therefore give the same bytes, and for a view from [Sorted] the contents alone do.
// For the other dictionaries the order may reveal how the contents came about.
//
// Save only reads d, so other readers may run beside it. Writers may run beside it on
// a concurrent.Map, whose entries it copies first.
func Save[K comparable, V any](w io.Writer, d Dictionary[K, V]) error {
	return table(view.Of(d)).Save(w)
}

// Load reads what [Save] wrote and inserts the entries into a dictionary of any
// kind, overwriting the keys that it already holds, as [Copy] does. It buffers
// its input, yet reads no byte past the end, so other data may follow in r.
//
// Load is all or nothing: on error the dictionary is as it was. It takes linear time, and
// temporary memory in proportion to the bytes that it has really read, whatever
// counts and lengths they claim. Usually that is a second copy of the entries. Most of this
// module's tables need a copy of only an eighth of them if they are empty; docs/saving.md says which.
//
// K and V must have the structure of the types that were saved: the same kinds,
// array lengths and field names, in the same order. The names of types do not
// matter, except for those with MarshalBinary. If V has changed, use [LoadWith].
func Load[K comparable, V any](r io.Reader, into Dictionary[K, V]) error {
	return LoadWith(r, into, LoadOptions{})
}

// LoadOptions relaxes the match between a file's value type and V, at any depth and in nested
// tables. Keys always match exactly. The zero value is the rule of [Load].
type LoadOptions struct {
	// ByName matches fields by name, in any order, and leaves zero those that the file lacks. Two
	// structs must have a field in common, unless one has none. It lets a number change its size
	// or an integer its sign, if every saved value fits exactly, and lets a T become a *T or the
	// reverse, with nil becoming zero.
	ByName bool

	// DropFields, with ByName, passes over the saved fields that V no longer has.
	DropFields bool
}

// LoadWith is [Load] for a value type that may have changed since it was saved. A change that
// o does not allow gives an [ErrType] that names the field, and its types in the file and in V.
func LoadWith[K comparable, V any](r io.Reader, into Dictionary[K, V], o LoadOptions) error {
	return wire.Read(r, target(view.Of(into)), wire.Rules(o))
}

// SaveFile is [Save] to the named file, which it replaces atomically: after an
// error or a crash the file is whole, with its old contents or its new ones.
// When SaveFile returns nil, the new ones have reached the disk.
//
// It refuses a file that [os.WriteFile] could not write, one that is not regular,
// and a name that stands for an open descriptor, such as /dev/stdout. It follows a
// symbolic link. The directory must be readable and writable: the data goes first to a file
// .aviary-*.tmp there, which only a crash leaves behind.
//
// A new file is private to its owner. An existing one keeps its permissions, and on
// Linux its access list, security label and user attributes, or else SaveFile fails. Since it is
// replaced and not rewritten, its other hard links keep the old contents, and it
// passes to the caller unless the caller may give files away. If its group cannot be
// kept, access is narrowed so that no one gains any.
//
// On Windows the file takes the access list of its directory, SaveFile fails while
// another program has it open, and it is only as atomic and durable as [os.Rename].
// On macOS and the BSDs an access list is not carried over.
func SaveFile[K comparable, V any](name string, d Dictionary[K, V]) error {
	return table(view.Of(d)).SaveFile(name)
}

// LoadFile is [Load] from the named file, which must hold one dictionary and
// nothing else. If there is no such file, the error wraps [os.ErrNotExist].
func LoadFile[K comparable, V any](name string, into Dictionary[K, V]) error {
	return LoadFileWith(name, into, LoadOptions{})
}

// LoadFileWith is [LoadWith] from the named file, by the rules of [LoadFile].
func LoadFileWith[K comparable, V any](name string, into Dictionary[K, V], o LoadOptions) error {
	return wire.ReadFile(name, target(view.Of(into)), wire.Rules(o))
}

// target returns what loads into any Dictionary. One of this module's knows more about itself.
func target(v *view.View) wire.Target {
	if t := wire.TableOf(v.Table); t != nil {
		return t.Target()
	}
	return table(v).Target()
}

// table returns the encoders of any Dictionary.
func table(v *view.View) *encode.Table {
	return &encode.Table{View: v, Shared: encode.IsShared(viewed(v.Table))}
}
