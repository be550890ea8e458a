package cli

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestEveryExampleTreatsItsCommandLineAlike(t *testing.T) {
	if testing.Short() || runtime.GOOS == "js" {
		t.Skip("runs the go command")
	}
	dir := t.TempDir()
	out, err := exec.Command("go", "build", "-ldflags=-s -w", "-o", dir, "../../...").CombinedOutput()
	require.NoError(t, err, "%s", out)

	for name, badValue := range map[string]string{
		"ballots": "-ballots=0", "forest": "-degree=2", "latency": "-flows=0",
		"ratelimit": "-rate=0", "replicas": "-entries=0", "wordcount": "-top=-1",
	} {
		run := func(arg string) (stdout, stderr string, status int) {
			var out, errs strings.Builder
			cmd := exec.Command(filepath.Join(dir, name), arg)
			cmd.Stdout, cmd.Stderr = &out, &errs
			cmd.Run()
			return out.String(), errs.String(), cmd.ProcessState.ExitCode()
		}
		stdout, stderr, status := run("-h")
		require.Regexp(t, "^usage: "+name+" .*\n\nShows ", stdout)
		require.True(t, stderr == "" && status == 0, name)

		for _, arg := range []string{"-unknown", badValue, badValue + "x"} {
			stdout, stderr, status := run(arg)
			require.Regexp(t, "^"+name+": .+\nRun "+name+" -h for help.\n$", stderr)
			require.True(t, stdout == "" && status == 2, "%s %s", name, arg)
		}
	}
}
