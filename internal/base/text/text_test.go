package text

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomString(r *rand.Rand, n int) string {
	b := make([]byte, n)
	for i := range b {
		b[i] = []byte{0, 1, byte(n), 0xff, byte(r.Uint32())}[r.IntN(5)]
	}
	return string(b)
}

func TestAShortKeyGivesItsStringBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var b Buffer
	var got, want []string
	for i := range 20_000 {
		s := randomString(r, i%(MaxShort+1))
		require.False(t, Short(s).Long())
		got, want = append(got, b.String(Short(s))), append(want, s)
	}
	require.Equal(t, want, got)
}

func TestShortKeysAreTheSameEverywhere(t *testing.T) {
	require.Equal(t, Key{0x636261, 3}, Short("abc"))
	require.Equal(t, Key{0x68676665_64636261, 0x6a696867_6665640a}, Short("abcdefghij"))
}

func TestStringsDifferInAnyByte(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range maxInline + 10 {
		s, equal := randomString(r, n), EqualLong
		if n <= MaxShort {
			equal = EqualShort
		}
		require.True(t, equal(strings.Clone(s), s))
		require.False(t, equal(s+"\x00", s))
		for i := range n {
			b := []byte(s)
			b[i] ^= 1 << (i % 8)
			require.False(t, equal(string(b), s) || equal(s[:i], s), "length %d, byte %d", n, i)
		}
	}
}

func TestRemovedTextIsZeroedUnlessLent(t *testing.T) {
	const s = "sixteen bytes or more"
	var st Store
	k := st.Add(s, 0)
	peeked := st.Peek(k)
	st.Remove(k)
	require.Equal(t, strings.Repeat("\x00", len(s)), peeked)

	k = st.Add(s, 0)
	lent := st.Lend(k)
	st.Remove(k)
	st.Clear()
	st.Add(strings.Repeat("x", 3*len(s)), 0)
	require.Equal(t, s, lent)
}

func TestCompactionTakesConstantAmortizedTime(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var st Store
	keys, names, removed, moved := map[string]*Key{}, make([]string, 2000), 0, 0
	for i := range 20 * len(names) {
		name := &names[r.IntN(len(names))]
		if k := keys[*name]; k != nil {
			removed += len(*name)
			st.Remove(*k)
			delete(keys, *name)
		}
		*name = randomString(r, 16+[]int{0, 50, maxShared}[i%97/48]) + string(rune(i))
		keys[*name] = new(st.Add(*name, 0))
		st.Compact(func(s string) *Key { moved += len(s); return keys[s] })
	}
	require.NotZero(t, moved)
	require.Less(t, moved, 3*removed)
	for name, k := range keys {
		require.Equal(t, name, st.Peek(*k))
	}
}
