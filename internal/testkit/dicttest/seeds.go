package dicttest

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var seedTests = []test{
	{"SeedFixesTheOrder", Subject.seedFixesTheOrder},
	{"FamilyGetsDistinctSeeds", Subject.familyGetsDistinctSeeds},
}

func (s Subject) seedFixesTheOrder(t *testing.T) {
	if s.SecretLayout {
		t.Skip("the layout is secret")
	}
	seedFixesTheOrder(t, s.Open.ints, Key)
	seedFixesTheOrder(t, s.Open.strings, func(i int) string { return fmt.Sprint(i) })
	if s.Open.generic() {
		seedFixesTheOrder(t, s.Open.records, func(i int) Record { return dirtyRecord(i, 0) })
	}
}

func seedFixesTheOrder[K comparable, V any](t *testing.T, open Opener[K, V], key func(int) K) {
	order := func() (keys []K) {
		d := open.must(t, Config[K]{Seed: hashfn.SeedOf(7)})
		var value V
		for i := range Size(1000) {
			d.Insert(key(i), value)
			if i%3 == 0 && d.canDelete() {
				d.Delete(key(i / 2))
			}
		}
		for key := range d.All() {
			keys = append(keys, key)
		}
		return keys
	}
	require.Equal(t, order(), order())
}

func (s Subject) familyGetsDistinctSeeds(t *testing.T) {
	first := func(seed hashfn.Seed) hashfn.Seed {
		var seeds []hashfn.Seed
		d, err := s.Open.ints(Config[uint64]{Seed: seed, Hash: func(seed hashfn.Seed) hashfn.Func[uint64] {
			seeds = append(seeds, seed)
			return hashfn.Default[uint64](seed)
		}})
		require.NoError(t, err)
		fill(d, 100)
		require.NotContains(t, seeds, hashfn.Seed{})
		return seeds[0]
	}
	require.NotEqual(t, first(hashfn.Seed{}), first(hashfn.Seed{}), "two dictionaries drew one seed")
	require.NotEqual(t, first(hashfn.SeedOf(1)), first(hashfn.SeedOf(2)))
}
