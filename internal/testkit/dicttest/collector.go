package dicttest

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// strictCollector makes the runtime check each collection against a second marking,
// and overwrite what it frees.
const strictCollector = "gccheckmark=1,clobberfree=1"

// RunUnderStrictCollector runs the test t again in a new process, where the collector checks
// itself, and reports true. In that process, or if none can be started, it reports false,
// and the caller must go on with the test.
func RunUnderStrictCollector(t *testing.T) bool {
	if os.Getenv("GODEBUG") == strictCollector {
		return false
	}
	cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.short="+strconv.FormatBool(testing.Short()))
	cmd.Env = append(os.Environ(), "GODEBUG="+strictCollector)
	out, err := cmd.CombinedOutput()
	if err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Logf("using the ordinary collector, since no process can be started: %v", err)
		return false
	}
	require.NoError(t, err, "%.2000s", out)
	return true
}
