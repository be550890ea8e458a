package replay

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// jobsDone counts the jobs that this process has done.
var jobsDone time.Duration

func TestMain(m *testing.M) {
	Serve(func(job string) ([]time.Duration, error) {
		jobsDone++
		switch job {
		case "fail":
			return nil, errors.New("out of luck")
		case "chatter":
			fmt.Println("hello")
		case "nest":
			_, err := Run("count")
			return nil, err
		}
		return []time.Duration{jobsDone, time.Duration(runtime.GOMAXPROCS(0)), time.Duration(os.Getppid()) + time.Hour}, nil
	})
	m.Run()
}

func run(t *testing.T, job string, env ...string) (Times, error) {
	times, err := Run(job, env...)
	if errors.Is(err, ErrNoProcess) {
		t.Skip(err)
	}
	return times, err
}

func TestJobRunsInNewProcesses(t *testing.T) {
	times, err := run(t, "count", "GOMAXPROCS=7")
	require.NoError(t, err)
	require.Equal(t, Sorted{1, 7, time.Duration(os.Getpid()) + time.Hour}, times.Best)
	require.Zero(t, jobsDone)
}

func TestErrorsNameTheCause(t *testing.T) {
	for job, want := range map[string]string{
		"fail":    "out of luck",
		"chatter": "printed something else",
		"nest":    "did not call replay.Serve",
	} {
		_, err := run(t, job)
		require.ErrorContains(t, err, want)
	}
}

func TestBestSeparatesSlowOperationsFromNoise(t *testing.T) {
	process := 0
	times, err := combine(func() ([]time.Duration, error) {
		took := slices.Repeat([]time.Duration{10}, 1000)
		took[process] = time.Duration(9000 - process) // noise, which strikes another operation each time
		took[100], took[101], took[102] = 500, 201, 200
		process++
		return took, nil
	})
	require.NoError(t, err)
	require.Equal(t, 3, process)
	require.EqualValues(t, 10, times.Best.Median())
	require.EqualValues(t, 201, times.Best.OneIn(1000))
	require.EqualValues(t, 500, times.Best.Worst())
	require.Equal(t, 2, times.Best.Slow())
	require.EqualValues(t, 8998, times.Single.Worst())
	require.Equal(t, 3, times.Single.Slow())
}

func TestProcessesMustDoTheSameOperations(t *testing.T) {
	n := 0
	_, err := combine(func() ([]time.Duration, error) { n++; return Buffer(n), nil })
	require.EqualError(t, err, "one process timed 1 operations and another 2")
}
