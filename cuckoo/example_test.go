package cuckoo_test

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"log"
	"strings"

	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hashfn"
)

func Example() {
	var wingspan cuckoo.Map[string, int]
	wingspan.Insert("wren", 15)
	wingspan.Insert("cuckoo", 58)
	fmt.Println(wingspan.Lookup("wren"))
	fmt.Println(wingspan.Delete("cuckoo"))
	fmt.Println(wingspan.Len())
	// Output:
	// 15 true
	// 58 true
	// 1
}

func ExampleMap_Update() {
	counts := cuckoo.New[string, int](0)
	for word := range strings.FieldsSeq("two for joy and two for luck") {
		counts.Update(word, func(n int, _ bool) int { return n + 1 })
	}
	fmt.Println(counts)
	// Output: map[and:1 for:2 joy:1 luck:1 two:2]
}

func ExampleMap_LookupBatch() {
	squares := cuckoo.New[int, int](100)
	for i := range 100 {
		squares.Insert(i, i*i)
	}
	keys := []int{3, 200, 12}
	values, found := make([]int, len(keys)), make([]bool, len(keys))
	squares.LookupBatch(keys, values, found)
	fmt.Println(values, found)
	// Output: [9 0 144] [true false true]
}

func ExampleMap_Shrink() {
	m := cuckoo.New[int, int](100_000)
	m.Insert(1, 1)
	m.Shrink()
	fmt.Println(m.Len(), m.Stats().Slots)
	// Output: 1 4
}

func ExampleNewClassicWith() {
	m, err := cuckoo.NewClassicWith[uint32, string](cuckoo.ClassicConfig[uint32]{
		Capacity: 1000,
		Hash:     hashfn.SimpleTabulation[uint32],
		Stash:    4,
	})
	if err != nil {
		panic(err)
	}
	m.Insert(7, "seven")
	fmt.Println(m.Lookup(7))
	// Output: seven true
}

func ExampleStringMap() {
	var counts cuckoo.StringMap[int]
	for word := range bytes.FieldsSeq([]byte("the wren and the lark and the swift")) {
		*counts.RefBytes(word)++
	}
	fmt.Println(counts)
	// Output: map[and:2 lark:1 swift:1 the:3 wren:1]
}

// This Map hashes every key by maphash, as the built-in map does.
func ExampleConfig_maphash() {
	m, err := cuckoo.NewWith[string, int](cuckoo.Config[string]{
		Hash: func(hashfn.Seed) hashfn.Func[string] {
			seed := maphash.MakeSeed()
			return func(key string) uint64 { return maphash.Comparable(seed, key) }
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	m.Insert("wren", 15)
	fmt.Println(m.Lookup("wren"))
	// Output: 15 true
}

func ExampleMap_LookupRef() {
	type bird struct{ seen, ringed int }
	var birds cuckoo.Map[string, bird]
	birds.Insert("wren", bird{seen: 3})
	for _, name := range []string{"wren", "dodo"} {
		if b := birds.LookupRef(name); b != nil {
			b.ringed++
		}
	}
	fmt.Println(birds)
	// Output: map[wren:{3 1}]
}

// A cache can evict the oldest of a few entries, and need keep no list.
func ExampleMap_Sample() {
	const limit = 100
	var lastUsed cuckoo.Map[int, int]
	for now := range 10_000 {
		if lastUsed.Len() == limit {
			victim, oldest := 0, now
			for key, used := range lastUsed.Sample(5) {
				if used < oldest {
					victim, oldest = key, used
				}
			}
			lastUsed.Delete(victim)
		}
		lastUsed.Insert(now, now)
	}
	fmt.Println(lastUsed.Len(), lastUsed.Contains(0))
	// Output: 100 false
}

// ignoringCase is a Hasher under which "Wren" and "WREN" are one key.
type ignoringCase struct{}

func (ignoringCase) Hash(h *maphash.Hash, s string) { h.WriteString(fold(s)) }
func (ignoringCase) Equal(a, b string) bool         { return fold(a) == fold(b) }

// fold serves both methods, so that they agree. [strings.EqualFold] would call
// some strings equal whose lower cases differ.
func fold(s string) string { return strings.ToLower(s) }

func ExampleHashedMap() {
	counts := cuckoo.NewHashedMap[string, int](ignoringCase{}, 0)
	for word := range strings.FieldsSeq("Wren emu WREN wren Emu") {
		*counts.Ref(word)++
	}
	fmt.Println(counts)
	// Output: map[Wren:3 emu:2]
}

func ExampleSet_Union() {
	swims := cuckoo.CollectSet(strings.FieldsSeq("duck penguin"))
	flies := cuckoo.CollectSet(strings.FieldsSeq("duck wren"))
	fmt.Println(swims.Union(flies))
	fmt.Println(swims.Intersection(flies))
	fmt.Println(swims.Difference(flies))
	fmt.Println(swims.SymmetricDifference(flies))
	// Output:
	// [duck penguin wren]
	// [duck]
	// [penguin]
	// [penguin wren]
}

func ExampleSet_UnionWith() {
	var seen cuckoo.Set[string]
	seen.UnionWith(cuckoo.CollectSet(strings.FieldsSeq("duck emu owl wren")))
	seen.DifferenceWith(cuckoo.CollectSet(strings.FieldsSeq("emu")))
	seen.IntersectionWith(cuckoo.CollectSet(strings.FieldsSeq("kea owl wren")))
	seen.SymmetricDifferenceWith(cuckoo.CollectSet(strings.FieldsSeq("owl tui")))
	fmt.Println(seen)
	// Output: [tui wren]
}

func ExampleSet_IsSubset() {
	wanted := cuckoo.CollectSet(strings.FieldsSeq("kea wren"))
	seen := cuckoo.CollectSet(strings.FieldsSeq("duck owl wren"))
	fmt.Println(wanted.Intersects(seen), wanted.IsSubset(seen))
	// Output: true false
}
