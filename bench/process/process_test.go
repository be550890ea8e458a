package process

import (
	"bytes"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/realkeys"
)

func TestMain(m *testing.M) {
	Serve()
	m.Run()
}

func TestThePeakIsTheFillsOwn(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux gives the peak")
	}
	const n = 200_000
	ballast := bytes.Repeat([]byte{1}, 64<<20)
	for _, k := range Kinds {
		for _, f := range k.Fills {
			empty, err := Run(k.Name, f.Contender, 0)
			require.NoError(t, err)
			require.Less(t, empty.Peak, int64(len(ballast)), "the parent's memory was counted")
			full, err := Run(k.Name, f.Contender, n)
			require.NoError(t, err)
			require.Greater(t, full.Peak-empty.Peak, int64(12*n), "%s, %s: far less than the entries", k.Name, f.Contender)
		}
	}
	runtime.KeepAlive(ballast)
}

func TestAnUnknownFillIsRefused(t *testing.T) {
	_, err := Run("uint64", "dodo", 1)
	require.ErrorContains(t, err, "there is no such fill")
}

func TestIDsAreThoseOfTheOtherTables(t *testing.T) {
	for _, i := range []int{0, 11_999_999} {
		require.Equal(t, realkeys.ID(i), allocatedID(i))
	}
}
