package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strconv"
	"unsafe"
)

// byReflection stands in for maphash.Comparable unless SoundComparable.
func byReflection[K comparable](seed maphash.Seed, key K) uint64 {
	if reflect.TypeFor[K]().Kind() == reflect.String {
		return maphash.String(seed, *(*string)(unsafe.Pointer(&key)))
	}
	var h maphash.Hash
	h.SetSeed(seed)
	write(&h, reflect.ValueOf(borrow(&key)).Elem()) // which keeps key off the heap
	runtime.KeepAlive(&key)
	return h.Sum64()
}

// write adds to h all that == compares in v, dynamic types aside.
func write(h *maphash.Hash, v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Invalid: // a nil interface
		h.WriteByte(0)
	case kind == reflect.Bool:
		h.WriteString(strconv.FormatBool(v.Bool()))
	case v.CanInt():
		writeWord(h, uint64(v.Int()))
	case v.CanUint():
		writeWord(h, v.Uint())
	case v.CanFloat():
		writeFloat(h, v.Float())
	case v.CanComplex():
		writeFloat(h, real(v.Complex()))
		writeFloat(h, imag(v.Complex()))
	case kind == reflect.String:
		writeWord(h, uint64(v.Len()))
		h.WriteString(v.String())
	case kind == reflect.Pointer, kind == reflect.UnsafePointer, kind == reflect.Chan:
		writeWord(h, uint64(v.Pointer()))
	case kind == reflect.Interface:
		write(h, v.Elem())
	case kind == reflect.Array:
		for i := range v.Len() {
			write(h, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "_" {
				write(h, v.Field(i))
			}
		}
	default:
		panic("aviary: hash of unhashable type " + v.Type().String())
	}
}

func writeFloat(h *maphash.Hash, f float64) {
	if f == 0 {
		f = 0 // and not -0
	} else if math.IsNaN(f) {
		f = rand.Float64() // as the runtime does
	}
	writeWord(h, math.Float64bits(f))
}

func writeWord(h *maphash.Hash, x uint64) {
	var b [8]byte
	binary.LittleEndian.PutUint64(b[:], x)
	h.Write(b[:])
}
