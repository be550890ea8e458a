package dicttest

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
)

var savingTests = []test{
	{"LoadsItsOwnOrderLikeAnyOther", Subject.loadsItsOwnOrderLikeAnyOther},
}

// A sampled dictionary records the largest spill that it sees as it is filled.
type sampled struct {
	*Dict[uint64, uint64]
	mostSpilled int
}

func (d *sampled) Insert(key, value uint64) (uint64, bool) {
	if d.Len()%128 == 0 {
		d.mostSpilled = max(d.mostSpilled, d.gauges().Spilled)
	}
	return d.Dict.Insert(key, value)
}

// A file is in the order of its keys' hashes, which is the worst for a growing
// table that has the same seed.
func (s Subject) loadsItsOwnOrderLikeAnyOther(t *testing.T) {
	source := &sampled{Dict: s.Open.ints.must(t, Config[uint64]{})}
	loaded := &sampled{Dict: s.Open.ints.must(t, Config[uint64]{})}
	want := map[uint64]uint64{}
	for i := range Size(20_000) {
		source.Insert(Key(i), uint64(i))
		want[Key(i)] = uint64(i)
	}
	var file bytes.Buffer
	require.NoError(t, aviary.Save(&file, source))
	require.NoError(t, aviary.Load(&file, loaded))
	expect(t, loaded.Dict, want)
	require.LessOrEqual(t, loaded.mostSpilled, 2*source.mostSpilled+16)
}
