package arena

import (
	"bytes"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/history/secret"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

const trials = 600

// history allocates each positive id and frees each negative one, and shows all
// the arena's memory. An id's size is its tens digit.
func history(t *testing.T, free func(*owner, int), ids ...int) hitest.History {
	return func() string {
		o := newOwner(t)
		for _, id := range ids {
			if id > 0 {
				o.alloc(id, id/10)
			} else {
				free(o, -id)
			}
		}
		return string(hitest.Dump(o.Variable))
	}
}

func oneSize(t *testing.T, free func(*owner, int)) []hitest.History {
	return []hitest.History{
		history(t, free, 11, 12, 13, 14),
		history(t, free, 14, 13, 12, 11),
		history(t, free, 15, 12, 11, 16, -15, 14, 13, -16),
	}
}

func TestHistoriesGiveOneDistributionOfMemory(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	free := (*owner).free
	hitest.ExpectAlike(t, trials, oneSize(t, free)...)
	hitest.ExpectAlike(t, trials,
		history(t, free, 11, 12, 13, 21, 22, 31, 41),
		history(t, free, 41, 31, 22, 21, 13, 12, 11),
		history(t, free, 12, 23, 21, 13, 11, 91, 41, -23, 22, 14, 31, -91, -14))
}

// In small arenas, as above, a shuffle of only the last few places is a whole one.
func TestPlacesShowNothingOfArrival(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	const n, sizes = 1000, 3
	o := newOwner(t)
	for id := 1; id <= sizes*n; id++ {
		o.alloc(id, 1<<(id%sizes))
	}
	for class := range sizes {
		var places []int
		for id := 1 + class; id <= sizes*n; id += sizes {
			places = append(places, o.pos[id])
		}
		hitest.ExpectShuffled(t, "positions", places)
	}
}

type constant uint64

func (c constant) Uint64() uint64 { return uint64(c) }

func TestLeakyVariantsAreRejected(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	t.Run("Free zeroes the place after the last record", func(t *testing.T) {
		hitest.ExpectUnlike(t, trials, oneSize(t, func(o *owner, id int) {
			last := o.Variable.t.memory.at(o.Variable.t.memory.len - 1)
			stale := *last
			o.free(id)
			*last = stale
		})...)
	})
	t.Run("Alloc does not choose at random", func(t *testing.T) {
		defer secret.Substitute(constant(math.MaxUint64))()
		hitest.ExpectUnlike(t, trials, oneSize(t, (*owner).free)...)
	})
	t.Run("the generator's state is in memory", func(t *testing.T) {
		histories := oneSize(t, (*owner).free)
		secrets := hitest.SeedSecrets(t, 2)
		for i, h := range histories {
			histories[i] = func() string {
				secrets.Draws = 0
				return h() + string(rune(secrets.Draws))
			}
		}
		hitest.ExpectUnlike(t, trials, histories...)
	})
}

func TestPaddingIsZero(t *testing.T) {
	build := func(junk byte) []byte {
		hitest.SeedSecrets(t, 1)
		a, record := NewVariable[hitest.Padded](nil), make([]hitest.Padded, 4)
		for i := range record {
			record[i] = hitest.Dirty(i, junk)
		}
		for size := 1; size <= 3; size++ {
			_, err := a.Alloc(record[:size])
			require.NoError(t, err)
		}
		if junk != 0 {
			require.NoError(t, a.Write(0, record))
			require.NoError(t, a.Write(0, record[:3]))
		}
		return hitest.Dump(a)
	}
	require.True(t, bytes.Equal(build(0), build(0xff)))
}

func TestDroppedPagesAreWiped(t *testing.T) {
	o := newOwner(t)
	for _, drop := range []func(){func() { o.free(1) }, o.Clear} {
		o.alloc(1, 5000)
		page := *o.Variable.t.memory.page(2)
		require.Equal(t, 1, page[0])
		drop()
		require.Equal(t, make([]int, len(page)), page)
		require.Nil(t, o.Variable.t.memory.books)
	}
}
