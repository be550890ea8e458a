package hashfn

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/exp/constraints"
)

type record struct {
	Flag bool
	ID   int
	_    uint16
	Name string
	Tail [3]byte
}

func integerFamilies[K constraints.Integer]() []Family[K] {
	return []Family[K]{Default[K], CarterWegman[K], Polynomial[K](4), SimpleTabulation[K], Tornado[K]}
}

func underEachFamily[K constraints.Integer](key K) string {
	var hashes []uint64
	for _, family := range integerFamilies[K]() {
		hashes = append(hashes, family(SeedOf(1))(key))
	}
	return fmt.Sprintf("%T %016x", key, hashes)
}

// Users keep seeds and compare the files that they lead to, so these values
// must hold on every architecture and in every release.
func TestSeededHashesAreGolden(t *testing.T) {
	seed, long := SeedOf(1), strings.Repeat("cuckoo", 100)
	text, err := seed.MarshalText()
	require.NoError(t, err)
	require.Equal(t, []string{
		"41acf940c6d418fb27969641d5f3b09c",
		"int8 [89e522a1778f2ebd 37de0c8d02b9e250 711f4621bae16df2 52aed2916cf4971a 0b784483170fa8ba]",
		"uint16 [ef29debfb914db10 9941c9338f77661c 1f5413f24b90f8f7 ba5bb6c9655904ca 345787d66846768f]",
		"int32 [36f879a0f3b7d863 37de0c8d02b9e250 711f4621bae16df2 88c6c14d3d5656d2 724b26402be9e087]",
		"uint32 [0d7e58e229a94c6d e961da3529f2a0d4 4892f359107f75a6 5a2fa83ca2439155 5871a0bf656bd968]",
		"int64 [b42352c64cc94445 37de0c8d02b9e250 711f4621bae16df2 dd15131a2da28211 3c7f4cda4ecfb8d4]",
		"uint64 [db1ae8d31bc0e0f2 0fef75e7b1b44fa5 800bc447b5b4c09e 6957ed16936fb22b f85145dab764b0ce]",
		"int [b42352c64cc94445 37de0c8d02b9e250 711f4621bae16df2 dd15131a2da28211 3c7f4cda4ecfb8d4]",
		"uint [0d7e58e229a94c6d e961da3529f2a0d4 4892f359107f75a6 a453a86f14cc0f9b b03d6b5740b08834]",
		"uintptr [0d7e58e229a94c6d e961da3529f2a0d4 4892f359107f75a6 a453a86f14cc0f9b b03d6b5740b08834]",
		"XXH3 [3530017ae4740c27 f422b484478937a8 9626b75c3bbb6a81 1c393a2de34ec0a3 6ef2cc12b4de5417]",
		"string [b6f1fbb2c84f0e1b 420ba156457efad4 c2768984c3ac764b 9aebbdb60d03d6c4 6d58126689928f97]",
		"bool [6a3f263dd9902e2c 7e406a2894a427d6]",
		"array [8cec1772579509f0]",
		"struct [d4d9bdcbc039095e 811e7132c6736392]",
	}, []string{
		string(text),
		underEachFamily(int8(-2)),
		underEachFamily(uint16(0xfedc)),
		underEachFamily(int32(-2)),
		underEachFamily(uint32(0xfedcba98)),
		underEachFamily(int64(-2)),
		underEachFamily(uint64(0xfedcba9876543210)),
		underEachFamily(-2),
		underEachFamily(uint(0xfedcba98)),
		underEachFamily(uintptr(0xfedcba98)),
		fmt.Sprintf("XXH3 %016x", hashAll(XXH3[string](seed), "", "wren", long[:20], long[:200], long)),
		fmt.Sprintf("string %016x", hashAll(Default[string](seed), "", "wren", long[:20], long[:200], long)),
		fmt.Sprintf("bool %016x", hashAll(Default[bool](seed), false, true)),
		fmt.Sprintf("array %016x", hashAll(Default[[2]int16](seed), [2]int16{1, -2})),
		fmt.Sprintf("struct %016x", hashAll(Default[record](seed), record{}, record{Flag: true, ID: -2, Name: "wren", Tail: [3]byte{1, 2, 3}})),
	})
}

func hashAll[K any](hash Func[K], keys ...K) (hashes []uint64) {
	for _, key := range keys {
		hashes = append(hashes, hash(key))
	}
	return hashes
}

func checkSeeding[K any](t *testing.T, family Family[K], key K) {
	t.Helper()
	require.Equal(t, family(SeedOf(1))(key), family(SeedOf(1))(key))
	require.NotEqual(t, family(SeedOf(1))(key), family(SeedOf(2))(key))
	require.NotEqual(t, family(Seed{})(key), family(Seed{})(key), "the zero Seed draws one")

	hash := family(SeedOf(1))
	require.Zero(t, testing.AllocsPerRun(10, func() { hash(key) }))
}

func TestASeedSelectsAMember(t *testing.T) {
	for _, family := range integerFamilies[time.Duration]() {
		checkSeeding(t, family, 0)
	}
	type name string
	checkSeeding(t, XXH3[name], "")
}

func TestEveryBitOfAnIntegerCounts(t *testing.T) {
	checkEveryBit[int8](t)
	checkEveryBit[uint16](t)
	checkEveryBit[int32](t)
	checkEveryBit[int](t)
	checkEveryBit[uint64](t)
}

func checkEveryBit[K constraints.Integer](t *testing.T) {
	for i, family := range integerFamilies[K]() {
		hash := family(SeedOf(1))
		for bit := K(1); bit != 0; bit <<= 1 {
			require.NotEqual(t, hash(0), hash(bit), "family %d, %T(%#x)", i, bit, bit)
		}
	}
}

// checkDefault checks that keys hash alike exactly if they are equal.
func checkDefault[K comparable](t *testing.T, keys ...K) {
	t.Helper()
	checkSeeding(t, Default[K], keys[0])
	for _, seed := range []Seed{{}, SeedOf(1)} {
		hash := Default[K](seed)
		for _, a := range keys {
			for _, b := range keys {
				require.Equal(t, a == b, hash(a) == hash(b), "%#v and %#v", a, b)
			}
		}
	}
}

func TestDefaultHashesEveryKindOfKey(t *testing.T) {
	type name string
	type measure struct {
		Unit  string
		Value float64
	}
	minusZero, wren := math.Copysign(0, -1), strings.Clone("wren")
	checkDefault(t, false, true)
	checkDefault[int16](t, 0, 1, -1, math.MinInt16)
	checkDefault[uintptr](t, 0, 1, math.MaxUint32)
	checkDefault[name](t, "", "\x00", "wren", name(wren))
	checkDefault(t, 0, minusZero, 1, math.Inf(1), math.NaN())
	checkDefault(t, 0, float32(minusZero), 1)
	checkDefault(t, 0, complex(minusZero, minusZero), 1, 1i)
	checkDefault(t, nil, new(int), new(int))
	checkDefault(t, nil, make(chan int), make(chan int))
	checkDefault(t, struct{}{})
	checkDefault(t, [16]byte{}, [16]byte{0: 1}, [16]byte{15: 1})
	checkDefault(t, [2]int{0, 0}, [2]int{1, 1}, [2]int{1, 2}, [2]int{2, 1})
	checkDefault(t, [2]string{"ab", ""}, [2]string{"a", "b"}, [2]string{"", "ab"})
	checkDefault(t, record{}, record{Flag: true}, record{ID: 1}, record{Name: "wren"}, record{Name: wren}, record{Tail: [3]byte{2: 1}})
	checkDefault(t, measure{"wren", 0}, measure{wren, minusZero}, measure{"wren", 1})
	checkDefault[any](t, nil, 7, 8, "wren", wren, 0.5, record{ID: 1})
}

func TestDefaultPanicsOnAnUnhashableKey(t *testing.T) {
	for _, seed := range []Seed{{}, SeedOf(1)} {
		hash := Default[any](seed)
		require.Panics(t, func() { hash([]int{1}) })
	}
}
