package pauses

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/replay"
)

func TestMain(m *testing.M) {
	Serve()
	m.Run()
}

func TestEveryInsertOfEveryContenderIsTimed(t *testing.T) {
	for _, c := range Contenders {
		times, err := Fill{Keys: 500}.Time(c.Name)
		if errors.Is(err, replay.ErrNoProcess) {
			t.Skip(err)
		}
		require.NoError(t, err)
		require.Len(t, times.Best, 500)
		require.GreaterOrEqual(t, int64(times.Best[0]), int64(0), "%s left a time unrecorded", c.Name)
	}
	_, err := Fill{Keys: 1}.Time("dodo")
	require.ErrorContains(t, err, `there is no contender "dodo"`)
}
