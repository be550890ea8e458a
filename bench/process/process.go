// Package process measures a fill as the system sees it: the processor time and
// the peak memory of a new process that does nothing else.
package process

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// jobVariable is the environment variable that gives a new process its fill.
const jobVariable = "AVIARY_PROCESS_JOB"

// A Cost is what a whole process took, its runtime and collector included.
type Cost struct {
	Time time.Duration // user plus system
	Peak int64         // the most bytes resident, or zero if the system does not say
}

// Run fills a contender's table with n keys of a kind, in a new process with the
// collector's default settings.
func Run(kind, contender string, n int) (Cost, error) {
	if _, ok := os.LookupEnv(jobVariable); ok {
		// Going on would start processes without end.
		return Cost{}, errors.New("the program did not call process.Serve first")
	}
	self, err := os.Executable()
	if err != nil {
		return Cost{}, err
	}
	var complaint bytes.Buffer
	job := fmt.Sprintf("%q %q %d", kind, contender, n)
	cmd := exec.Command(self)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOGC=100", "GOMEMLIMIT=off", jobVariable+"="+job), &complaint
	out, err := cmd.Output()
	if err != nil {
		return Cost{}, fmt.Errorf("fill %s: %w: %s", job, err, bytes.TrimSpace(complaint.Bytes()))
	}
	peak, err := strconv.ParseInt(string(out), 10, 64)
	return Cost{cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), peak}, err
}

// Serve must come early in the main of a program that calls Run. In a process
// that Run started, it does the fill and exits. In any other it returns at once.
func Serve() {
	job, ok := os.LookupEnv(jobVariable)
	if !ok {
		return
	}
	peak, err := serve(job)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Print(peak)
	os.Exit(0)
}

func serve(job string) (peak int64, err error) {
	var kind, contender string
	var n int
	if _, err := fmt.Sscanf(job, "%q %q %d", &kind, &contender, &n); err != nil {
		return 0, err
	}
	for _, k := range Kinds {
		for _, f := range k.Fills {
			if k.Name != kind || f.Contender != contender {
				continue
			}
			if got := f.do(n); got != n {
				return 0, fmt.Errorf("the table holds %d entries", got)
			}
			return peakResident()
		}
	}
	return 0, errors.New("there is no such fill")
}

// peakResident reads Linux's VmHWM. The Maxrss of getrusage would not do, since
// a process starts with its parent's.
func peakResident() (int64, error) {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, err
	}
	_, rest, ok := strings.Cut(string(status), "VmHWM:")
	if !ok {
		return 0, nil
	}
	var kibibytes int64
	_, err = fmt.Sscanf(rest, "%d kB", &kibibytes)
	return kibibytes * 1024, err
}
