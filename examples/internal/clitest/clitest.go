// Package clitest checks that an example treats its command line as the others do.
package clitest

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const variable = "CLITEST_ARGUMENT"

// Check runs main in new processes: with -h, with an unknown flag, and with each bad argument.
func Check(t *testing.T, name string, main func(), bad ...string) {
	if arg, ok := os.LookupEnv(variable); ok {
		os.Args = []string{name, arg}
		main()
		return
	}
	if runtime.GOOS == "js" {
		t.Skip("starts processes")
	}
	run := func(arg string) (stdout, stderr string, status int) {
		var out, errs strings.Builder
		cmd := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), variable+"="+arg), &out, &errs
		cmd.Run()
		return out.String(), errs.String(), cmd.ProcessState.ExitCode()
	}
	stdout, stderr, status := run("-h")
	require.Regexp(t, "^usage: "+name+" .*\n\nShows ", stdout)
	require.True(t, stderr == "" && status == 0)

	for _, arg := range append(bad, "-unknown") {
		stdout, stderr, status := run(arg)
		require.Regexp(t, "^"+name+": .+\nRun "+name+" -h for help.\n$", stderr)
		require.True(t, stdout == "" && status == 2, arg)
	}
}
