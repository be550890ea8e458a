package hashing

import (
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/base/inline"
)

// A small key of integers is hashed in its packed form: its fields in order, each
// little-endian, with no padding and with eight bytes for an int. That is the same on
// every architecture. Usually it is also how the key lies in memory, and then WordOf or
// PairOf can read it. Otherwise it is put together from pieces.

const maxPacked = 16

// A piece is a field of a small key, or part of one that is an array of bytes.
type piece struct {
	fields.Field
	at, width uintptr // in the packed form, in bytes
}

// appendPieces adds those of a value of type t at an offset in a key. It reports false
// if the key has no packed form.
func appendPieces(pieces []piece, t reflect.Type, offset uintptr) (_ []piece, ok bool) {
	add := func(f fields.Field, width uintptr) {
		at := packedBytes(pieces)
		pieces, ok = append(pieces, piece{f, at, width}), at+width <= maxPacked
	}
	switch ok = true; t.Kind() {
	case reflect.Int:
		add(fields.Field{Offset: offset, Size: t.Size(), Kind: fields.Signed}, 8)
	case reflect.Uint, reflect.Uintptr:
		add(fields.Field{Offset: offset, Size: t.Size()}, 8)
	case reflect.Bool, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		add(fields.Field{Offset: offset, Size: t.Size()}, t.Size())
	case reflect.Array:
		size := t.Elem().Size()
		if cpu.UnalignedLoads && t.Elem().Kind() == reflect.Uint8 {
			for left := t.Size(); ok && left > 0; left -= size {
				for size = 8; size > left; size /= 2 {
				}
				add(fields.Field{Offset: offset + t.Size() - left, Size: size}, size)
			}
			break
		}
		for i := 0; ok && i < min(t.Len(), maxPacked+1); i++ { // past that, all are blank or there are too many
			pieces, ok = appendPieces(pieces, t.Elem(), offset+uintptr(i)*size)
		}
	case reflect.Struct:
		for f := range t.Fields() {
			if ok && f.Name != "_" {
				pieces, ok = appendPieces(pieces, f.Type, offset+f.Offset)
			}
		}
	default:
		ok = false
	}
	return pieces, ok
}

func packedBytes(pieces []piece) uintptr {
	if len(pieces) == 0 {
		return 0
	}
	last := pieces[len(pieces)-1]
	return last.at + last.width
}

// pack returns the packed form of the key at p.
func (k *Keys) pack(p unsafe.Pointer) (a, b uint64) {
	for i := range k.pieces {
		piece := &k.pieces[i]
		if x, shift := piece.Word(p), 8*piece.at; shift < 64 {
			a, b = a|x<<shift, b|x>>(64-shift)
		} else {
			b |= x << (shift - 64)
		}
	}
	return a, b
}

// packedMethod returns the fastest method for a type that has these pieces.
//
// A struct is passed in registers, and stored field by field when its address is taken.
// A load that spans two such stores must wait until they have left the processor, and so
// for every cache miss before them. That makes a lookup several times as slow, so the
// loads of WordOf and PairOf must be no wider than a struct's fields.
func packedMethod(t reflect.Type, pieces []piece) Method {
	size, align := t.Size(), uintptr(t.Align())
	if t.Kind() != reflect.Array && t.Kind() != reflect.Struct && (size == 8 || t.Kind() != reflect.Int) {
		return ByWord
	}
	if packedBytes(pieces) != size || !cpu.UnalignedLoads {
		return byPieces
	}
	for _, p := range pieces {
		if t.Kind() == reflect.Struct && len(pieces) > 1 && p.Size < max(align, 4) {
			return byPieces
		}
	}
	switch size {
	case 1, 2, 4, 8:
		return ByWord
	case 12, 16:
		return ByPair
	}
	return byPieces
}

// WordOf returns the packed form of a key that is hashed ByWord. Its size is a constant
// in each instantiation, so one case remains.
func WordOf[K comparable](key K) (x uint64) {
	switch p := unsafe.Pointer(&key); unsafe.Sizeof(key) {
	case 8:
		x = load64(p, unsafe.Alignof(key))
	case 4:
		x = uint64(*(*uint32)(p))
	case 2:
		x = uint64(*(*uint16)(p))
	case 1:
		x = uint64(*(*uint8)(p))
	}
	return x
}

// PairOf returns the packed form of a key that is hashed ByPair.
func PairOf[K comparable](key *K) (a, b uint64) {
	inline.Do1(func() {
		p := unsafe.Pointer(key)
		if a = load64(p, unsafe.Alignof(*key)); unsafe.Sizeof(*key) == 12 {
			b = uint64(*(*uint32)(unsafe.Add(p, 8)))
		} else {
			b = load64(unsafe.Add(p, 8), unsafe.Alignof(*key))
		}
	})
	return a, b
}

func load64(p unsafe.Pointer, align uintptr) uint64 {
	if cpu.UnalignedLoads && align == 4 { // the compiler would merge these if they were joined by |
		return uint64(*(*uint32)(p)) + uint64(*(*uint32)(unsafe.Add(p, 4)))<<32
	}
	return *(*uint64)(p)
}
