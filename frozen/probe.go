package frozen

import (
	"math/bits"
	"runtime"
	"runtime/debug"
	"unsafe"

	"github.com/zeebo/xxh3"
)

// quickBytes is the largest record that probe copies. The length of a string in one takes one byte.
const quickBytes = 128

// probe is the quick way to look up a key, for short records in memory that need no decoding. It
// copies the value to its place if it finds the key. Whatever else it meets, damage included, it
// leaves unsettled, for lookup.
func (t *table) probe(key, value unsafe.Pointer) (found, settled bool) {
	if t == nil || !t.quick || t.closed.Load() {
		return false, t == nil
	}
	want, lengthBytes := unsafe.String((*byte)(key), t.keyBytes), 0
	if t.stringKeys {
		want, lengthBytes = *(*string)(key), 1
	}
	hash := xxh3.HashString(want)

	was := debug.SetPanicOnFault(true)
	defer func() {
		if debug.SetPanicOnFault(was); !settled {
			isFault(recover())
		}
		runtime.KeepAlive(t)
	}()

	first, second := t.bucketsOf(hash)
	first, second = t.bucketsAt+first*lineBytes, t.bucketsAt+second*lineBytes
	pair := [2]bucket{*(*bucket)(unsafe.Add(t.memory, first)), *(*bucket)(unsafe.Add(t.memory, second))}
	for match := pair[0].match(tagOf(hash)) | pair[1].match(tagOf(hash))<<16; match != 0; match &= match - 1 {
		i := uint(bits.TrailingZeros(match))
		offset, keyEnd := pair[i/16%2].offset(i%16), t.keyBytes
		if offset < t.recordsAt || offset >= t.overflowAt {
			return false, false
		}
		start := unsafe.Add(t.memory, offset)
		if t.stringKeys {
			keyEnd = 1 + int(*(*byte)(start))
		}
		size := keyEnd + t.valueBytes + checkBytes
		if size > quickBytes || uint64(size) > t.overflowAt-offset {
			return false, false
		}
		var room [quickBytes]byte
		record := room[:size]
		if copy(record, unsafe.Slice((*byte)(start), size)); !t.sound(record, offset) {
			return false, false
		}
		if string(record[lengthBytes:keyEnd]) == want {
			copy(unsafe.Slice((*byte)(value), t.valueBytes), record[keyEnd:])
			return true, true
		}
	}
	return false, t.sound(pair[0][:], first) && t.sound(pair[1][:], second) && t.overflowed == 0
}
