package hitest

import (
	"bytes"
	"iter"
	"math/rand/v2"
	"testing"
)

// A Strong is a pointer to a strongly history-independent dictionary of type T.
type Strong[K comparable, V, T any] interface {
	*T
	Insert(K, V) (V, bool)
	Delete(K) (V, bool)
	All() iter.Seq2[K, V]
	Clear()
	Clone() *T
}

// ExpectSameMemory reaches several sets of contents directly and by detours, and
// compares the raw memory. Keys and values take a number and junk for their holes.
func ExpectSameMemory[K comparable, V, T any, M Strong[K, V, T]](t testing.TB, open func() M, key func(int, byte) K, value func(int, byte) V) {
	t.Helper()
	r := rand.New(rand.NewPCG(3, 3))
	winding := open()
	for round, n := range []int{0, 1, 150, 9, 40, 0, 70} {
		direct := open()
		for i := range n {
			direct.Insert(key(i, 0), value(i, 0))
		}

		if round%3 == 2 {
			winding.Clear()
		}
		most := n + r.IntN(250)
		for _, i := range r.Perm(most) {
			winding.Insert(key(i, byte(i)), value(i+1, 0xff))
		}
		for range winding.All() { // which must leave no trace either
			for _, i := range r.Perm(400) {
				if i < n {
					winding.Insert(key(i, 0xaa), value(i, byte(round)))
				} else {
					winding.Delete(key(i, 0x55))
				}
			}
			break
		}

		want := Dump((*T)(direct))
		if !bytes.Equal(want, Dump((*T)(winding))) {
			t.Fatalf("the memory of %d entries shows that there were once %d", n, most)
		}
		if !bytes.Equal(want, Dump(winding.Clone())) {
			t.Fatalf("the memory of a clone of %d entries differs from the original's", n)
		}
	}
}
