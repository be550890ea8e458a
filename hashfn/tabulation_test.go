package hashfn

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// splitMixTornado fills the tables for keys of that many bytes from SplitMix64
// at state 0: first the deriving words, row by row, then the output words.
func splitMixTornado(keyBytes int) tornado {
	var state uint64
	next := func() uint64 {
		state += 0x9e3779b97f4a7c15
		x := (state ^ state>>30) * 0xbf58476d1ce4e5b9
		x = (x ^ x>>27) * 0x94d049bb133111eb
		return x ^ x>>31
	}
	t := make(tornado, keyBytes+derivedBytes)
	for i := range len(t) * 256 {
		t[i/256][i%256].derive = next()
	}
	for i := range len(t) * 256 {
		t[i/256][i%256].output = next()
	}
	return t
}

func TestTornadoCoreMatchesThePublishedRoutine(t *testing.T) {
	tables := splitMixTornado(4)
	require.Equal(t, uint64(0xe220a8397b1dcdaf), tables[0][0].derive)
	require.Equal(t, uint64(0x28b3bf5520dddf02), tables[7][255].derive)
	for key, want := range map[uint32]uint32{
		0x00000000: 0x1c4860b5, 0x00000001: 0x36c66259, 0x00000002: 0x4dac7a75, 0x0000007f: 0xcf2bdfd0,
		0x00000080: 0xdb954bc8, 0x000000ff: 0x7a6bac35, 0x00000100: 0x004ba193, 0x0000ffff: 0xf5233d19,
		0x00010000: 0x7a4bfb94, 0x00ffffff: 0xf6bc9308, 0x01000000: 0x600927c5, 0x12345678: 0xde0fbf6a,
		0x7fffffff: 0x8cd3250f, 0x80000000: 0x7274a8b3, 0xdeadbeef: 0x181a5cf3, 0xffffffff: 0x64c2d7c1,
	} {
		_, got := tables.hash(uint64(key))
		require.Equal(t, want, uint32(got), "key %#x", key)
	}
}

// derivedKey extends a key as the definition does. Character i, from the key's
// last one on, takes in a simple tabulation of all the characters before it.
func (t tornado) derivedKey(x uint64) []byte {
	last := len(t) - derivedBytes - 1
	key := make([]byte, len(t))
	for i := range key {
		key[i] = byte(x >> (8 * i))
		for j := 0; i >= last && j < i; j++ {
			key[i] ^= byte(t[j][key[j]].derive >> (8 * (i - max(j+1, last))))
		}
	}
	return key
}

func TestTornadoIsSimpleTabulationOfTheDerivedKey(t *testing.T) {
	r := rand.NewPCG(1, 2)
	for _, width := range []int{4, 8} {
		tables := splitMixTornado(width)
		for range 1000 {
			x, want := r.Uint64()>>(64-8*width), uint64(0)
			for i, c := range tables.derivedKey(x) {
				want ^= tables[i][c].output
			}
			got, _ := tables.hash(x)
			require.Equal(t, want, got)
		}
	}
}

// rank returns the rank over GF(2) of keys, each taken as the set of table
// entries that it selects. Simple tabulation is fully random on them exactly if
// that is their number.
func rank(keys [][]byte) int {
	basis := map[int]*big.Int{} // by highest bit
	for _, key := range keys {
		v := new(big.Int)
		for i, c := range key {
			v.SetBit(v, 256*i+int(c), 1)
		}
		for v.Sign() != 0 && basis[v.BitLen()] != nil {
			v.Xor(v, basis[v.BitLen()])
		}
		if v.Sign() != 0 {
			basis[v.BitLen()] = v
		}
	}
	return len(basis)
}

func TestTornadoIsFullyRandomOn128Keys(t *testing.T) {
	for seed := range uint64(100) {
		tables := drawTornado(SeedOf(seed), 8)
		var plain, derived [][]byte
		for corner := range uint64(128) { // of a cube, the worst case for simple tabulation
			var x uint64
			key := make([]byte, 8)
			for i := range 7 {
				key[i+1] = byte(corner >> i & 1)
				x |= corner >> i & 1 << (8 * (i + 1))
			}
			plain, derived = append(plain, key), append(derived, tables.derivedKey(x))
		}
		require.Equal(t, 8, rank(plain))
		require.Equal(t, 128, rank(derived))
	}
}
