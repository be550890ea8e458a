package hashing

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/cpu"
)

// packSlowly appends the packed form of v, from its definition.
func packSlowly(b []byte, v reflect.Value) []byte {
	size := int(v.Type().Size())
	switch kind := v.Kind(); {
	case kind == reflect.Array:
		for i := range v.Len() {
			b = packSlowly(b, v.Index(i))
		}
	case kind == reflect.Struct:
		for f, field := range v.Fields() {
			if f.Name != "_" {
				b = packSlowly(b, field)
			}
		}
	case kind == reflect.Int:
		return binary.LittleEndian.AppendUint64(b, uint64(v.Int()))
	case kind == reflect.Uint:
		return binary.LittleEndian.AppendUint64(b, v.Uint())
	case v.CanInt():
		return binary.LittleEndian.AppendUint64(b, uint64(v.Int()))[:len(b)+size]
	default:
		return binary.LittleEndian.AppendUint64(b, v.Uint())[:len(b)+size]
	}
	return b
}

// checkPacked checks that every way to hash a K gives the hash of its packed form, whatever is
// in its padding. The method is the one expected on a common machine.
func checkPacked[K comparable](t *testing.T, method Method) {
	f, r := quickFunction[K](1), rand.NewChaCha8([32]byte{})
	if cpu.UnalignedLoads {
		require.Equal(t, method, f.method, "%T", *new(K))
	}
	for range 100 {
		var key K
		r.Read(unsafe.Slice((*byte)(unsafe.Pointer(&key)), unsafe.Sizeof(key)))
		packed := append(packSlowly(nil, reflect.ValueOf(key)), make([]byte, maxPacked)...)
		want := f.Pair(binary.LittleEndian.Uint64(packed), binary.LittleEndian.Uint64(packed[8:]))
		require.Equal(t, want, Of(f, key), "%#v", key)
		switch f.method {
		case ByWord:
			require.Equal(t, want, f.Word(WordOf(key)), "%#v", key)
		case ByPair:
			require.Equal(t, want, f.Pair(PairOf(&key)), "%#v", key)
		}
	}
}

func TestSmallKeysHashAsTheirPackedForms(t *testing.T) {
	checkPacked[int8](t, ByWord)
	checkPacked[int](t, ByWord)
	checkPacked[uint](t, ByWord)
	checkPacked[[2]byte](t, ByWord)
	checkPacked[[4]byte](t, ByWord)
	checkPacked[[4]int16](t, ByWord)
	checkPacked[struct{ X, Y int32 }](t, ByWord)
	checkPacked[struct{ ID uint16 }](t, ByWord)
	checkPacked[[12]byte](t, ByPair)
	checkPacked[[16]byte](t, ByPair)
	checkPacked[struct{ X, Y, Z int32 }](t, ByPair)
	checkPacked[struct{ A, B int }](t, ByPair)
	checkPacked[struct{ ID [16]byte }](t, ByPair)
	checkPacked[struct{}](t, byPieces)
	checkPacked[[7]byte](t, byPieces)
	checkPacked[[15]byte](t, byPieces)
	checkPacked[struct{ R, G, B, A uint8 }](t, byPieces)
	checkPacked[struct {
		A int8
		B int64 // straddles the two words
		_ [100]byte
		C [3]uint16
	}](t, byPieces)
	checkPacked[struct {
		_ uint32
		A uint32
	}](t, byPieces)
}

func TestOtherKeysAreNotPacked(t *testing.T) {
	for _, key := range []any{[17]byte{}, [3]int{}, 1.5, [2]float32{}, struct{ P *int }{}, struct{ S string }{}, [1]any{}, [1 << 20]byte{}} {
		require.Equal(t, byRuntime, KeysOf(reflect.TypeOf(key)).quick, "%T", key)
	}
}

// Weaker hashes confuse these under every seed: words that are zero, exchanged, complemented or
// differ in one bit.
func TestNoSmallKeysCollideUnderEverySeed(t *testing.T) {
	words := []uint64{0, 1, Golden, ^uint64(Golden), bits.RotateLeft64(Golden, 32), math.MaxUint64, math.MaxUint32, math.MaxUint64 - 1}
	for bit := 1; bit < 64; bit++ {
		words = append(words, 1<<bit)
	}
	for seed := range uint64(50) {
		f, hashes := quickFunction[[2]uint64](seed), map[uint64]bool{}
		for _, a := range words {
			for _, b := range words {
				hashes[Of(f, [2]uint64{a, b})] = true
			}
		}
		require.Equal(t, len(words)*len(words), len(hashes))
	}
}

func TestGridsSpreadEvenly(t *testing.T) {
	type point struct{ X, Y int32 }
	var points []point
	var low, high [][2]uint64
	for i := range 200_000 {
		x, y := uint64(i%512), uint64(i/512)
		points, low, high = append(points, point{int32(x) - 256, int32(y)}), append(low, [2]uint64{x, y}), append(high, [2]uint64{x << 55, y << 55})
	}
	for seed := range uint64(5) {
		f, g := quickFunction[point](seed), quickFunction[[2]uint64](seed)
		expectEven(t, "points", points, func(p point) uint64 { return Of(f, p) })
		expectEven(t, "low bits", low, func(k [2]uint64) uint64 { return Of(g, k) })
		expectEven(t, "high bits", high, func(k [2]uint64) uint64 { return Of(g, k) })
	}
}
