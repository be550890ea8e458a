package deamortized_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func TestLoadingUnderTheSameSeedKeepsTheQueueShort(t *testing.T) {
	dicttest.SkipIfChecked(t)
	source, err := deamortized.NewWith[int, int](deamortized.Config[int]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	loaded, inOrder := source.Clone(), source.Clone()
	for i := range 5000 {
		source.Insert(i, i)
	}
	var file bytes.Buffer
	require.NoError(t, aviary.Save(&file, source))
	require.NoError(t, aviary.Load(&file, loaded))
	aviary.Copy(inOrder, source)

	require.True(t, aviary.Equal(loaded, source) && aviary.Equal(inOrder, source))
	require.LessOrEqual(t, loaded.Stats().LongestQueue, 20)
	require.LessOrEqual(t, inOrder.Stats().LongestQueue, 20)
}
