// Package replay times the single operations of a job in new processes.
//
// A process that has run the job before has its memory mapped, so it hides the
// page faults that a user's first growth takes. And the machine interrupts any
// process often enough to swamp the slowest thousandth of its operations. So
// [Run] starts the program again several times, each process does the same
// operations, and each operation is given its best time.
package replay

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"time"
)

// Processes is the number of processes in which a job is run.
const Processes = 3

// jobVariable is the environment variable that gives a new process its job.
const jobVariable = "AVIARY_REPLAY_JOB"

// ErrNoProcess means that the program cannot start itself, as under an emulator
// or in a browser.
var ErrNoProcess = errors.New("cannot start a new process")

// Serve must come first in the main or TestMain of a program that calls [Run].
// In a process that Run started, it does the job, reports the time of each
// operation and exits. In any other it returns at once.
func Serve(do func(job string) ([]time.Duration, error)) {
	job, ok := os.LookupEnv(jobVariable)
	if !ok {
		return
	}
	took, err := do(job)
	if err == nil {
		_, err = os.Stdout.Write(encode(took))
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

// Buffer returns room for n times. Its memory is mapped, so that recording a
// time takes no page fault.
func Buffer(n int) []time.Duration {
	took := make([]time.Duration, n)
	for i := range took {
		took[i] = -1
	}
	return took
}

// Times holds two views of a job's operations.
type Times struct {
	// Best gives each operation its least time in any process. It leaves out
	// whatever strikes a different operation each time: the machine's noise, but
	// also the pauses of a table that cannot be seeded.
	Best Sorted

	// Single gives each rank, such as the tenth slowest, its least time in any
	// process. It keeps every pause that a process must expect, noise included.
	// At no rank is it below Best.
	Single Sorted
}

// Run does a job in new processes, one after another. The settings in env, such
// as "GOMAXPROCS=1", are added to their environment.
func Run(job string, env ...string) (Times, error) {
	return combine(func() ([]time.Duration, error) { return once(job, env) })
}

// combine makes Times of the results of several calls of run.
func combine(run func() ([]time.Duration, error)) (t Times, err error) {
	for range Processes {
		took, err := run()
		if err != nil {
			return Times{}, err
		}
		if t.Best != nil && len(took) != len(t.Best) {
			return Times{}, fmt.Errorf("one process timed %d operations and another %d", len(t.Best), len(took))
		}
		t.Best = least(t.Best, took)
		slices.Sort(took)
		t.Single = least(t.Single, took)
	}
	slices.Sort(t.Best)
	return t, nil
}

// least lowers each time in best to the one in took. A nil best has none yet.
func least(best, took []time.Duration) []time.Duration {
	if best == nil {
		return slices.Clone(took)
	}
	for i := range best {
		best[i] = min(best[i], took[i])
	}
	return best
}

// once does a job in one new process.
func once(job string, env []string) ([]time.Duration, error) {
	if _, ok := os.LookupEnv(jobVariable); ok {
		// Going on would start processes without end.
		return nil, errors.New("the program did not call replay.Serve first")
	}
	self, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoProcess, err)
	}
	var out, complaint bytes.Buffer
	cmd := exec.Command(self)
	cmd.Env = slices.Concat(os.Environ(), env, []string{jobVariable + "=" + job})
	cmd.Stdout, cmd.Stderr = &out, &complaint
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoProcess, err)
	}
	if err := cmd.Wait(); err != nil {
		return nil, fmt.Errorf("job %q: %w: %s", job, err, bytes.TrimSpace(complaint.Bytes()))
	}
	took := decode(out.Bytes())
	if len(took) == 0 {
		return nil, fmt.Errorf("job %q reported no times, or printed something else too", job)
	}
	return took, nil
}

// encode writes the number of times, and then each.
func encode(took []time.Duration) []byte {
	data := binary.AppendUvarint(nil, uint64(len(took)))
	for _, d := range took {
		data = binary.AppendUvarint(data, uint64(d))
	}
	return data
}

// decode returns nil if data is not what encode makes.
func decode(data []byte) []time.Duration {
	r := bytes.NewReader(data)
	n, err := binary.ReadUvarint(r)
	if err != nil || n > uint64(r.Len()) {
		return nil
	}
	took := make([]time.Duration, n)
	for i := range took {
		d, err := binary.ReadUvarint(r)
		if err != nil {
			return nil
		}
		took[i] = time.Duration(d)
	}
	if r.Len() > 0 {
		return nil
	}
	return took
}
