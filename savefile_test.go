package aviary_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
)

// oldFile saves a dictionary in a directory of its own, and returns the file's
// name and a check that it is still whole.
func oldFile(t *testing.T) (name string, checkWhole func()) {
	name = filepath.Join(t.TempDir(), "data")
	require.NoError(t, aviary.SaveFile(name, mapOf(squares(0, 10))))
	return name, func() {
		t.Helper()
		var m cuckoo.Map[int, int]
		require.NoError(t, aviary.LoadFile(name, &m))
		require.Equal(t, squares(0, 10), maps.Collect(m.All()))
	}
}

func leftovers(t *testing.T, name string) []string {
	names, err := filepath.Glob(filepath.Join(filepath.Dir(name), ".aviary-*.tmp"))
	require.NoError(t, err)
	return names
}

func TestSaveFileReplacesTheFile(t *testing.T) {
	name, checkWhole := oldFile(t)
	checkWhole()
	next := listOf("new")
	require.NoError(t, aviary.SaveFile(name, next))
	got, err := os.ReadFile(name)
	require.NoError(t, err)
	require.Equal(t, saved(t, next), got)
	require.Empty(t, leftovers(t, name))
}

func TestAFailedSaveFileLeavesTheOldFile(t *testing.T) {
	name, checkWhole := oldFile(t)
	err := aviary.SaveFile(name, listOf(append(make([]level, 100_000), 10)))
	require.ErrorIs(t, err, errLevel)
	require.ErrorContains(t, err, name)
	require.ErrorContains(t, aviary.SaveFile(name, listOf[func()]()), "func()")
	checkWhole()
	require.Empty(t, leftovers(t, name))
}

// A stall announces that it is being saved, and then waits for its input to end.
type stall struct{}

func (*stall) UnmarshalBinary([]byte) error { return nil }
func (stall) MarshalBinary() ([]byte, error) {
	fmt.Println("stalled")
	return io.ReadAll(os.Stdin)
}

// rerun returns the command that runs the current test again in another
// process, with the name of a file in childFile.
func rerun(t *testing.T, name string, wrapper ...string) *exec.Cmd {
	self, err := os.Executable()
	if err == nil {
		err = exec.Command(self, "-test.list=^$").Run()
	}
	if err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Skip("the tests cannot start themselves, as under an emulator:", err)
	}
	args := append(wrapper, self, "-test.run=^"+t.Name()+"$")
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Env = append(os.Environ(), childFile+"="+name)
	return cmd
}

const childFile = "AVIARY_TEST_FILE"

func TestAKilledSaveFileLeavesTheOldFile(t *testing.T) {
	if name := os.Getenv(childFile); name != "" {
		type value struct {
			First [200_000]byte
			Then  stall
		}
		require.NoError(t, aviary.SaveFile(name, listOf(value{})))
		return
	}
	name, checkWhole := oldFile(t)
	cmd := rerun(t, name)
	_, err := cmd.StdinPipe()
	require.NoError(t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	line, _ := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	require.Equal(t, "stalled\n", line)

	checkWhole()
	partial, err := os.Stat(leftovers(t, name)[0])
	require.NoError(t, err)
	require.Greater(t, partial.Size(), int64(100_000), "the process was killed in the middle")
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	if name := os.Getenv(childFile); name != "" {
		fmt.Println(aviary.SaveFile(name, listOf(make([]byte, 1<<20))))
		return
	}
	if _, err := exec.LookPath("sh"); err != nil || runtime.GOOS == "windows" {
		t.Skip("no shell to limit the size of files")
	}
	name, checkWhole := oldFile(t)
	out, err := rerun(t, name, "sh", "-c", `ulimit -f 200 && exec "$@"`, "sh").CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Contains(t, string(out), "file too large")
	checkWhole()
	require.Empty(t, leftovers(t, name))
}

func TestLoadFileNamesTheFileAndTheCause(t *testing.T) {
	name, into := filepath.Join(t.TempDir(), "data"), listOf[int]()
	require.ErrorIs(t, aviary.LoadFile(name, into), fs.ErrNotExist)

	file := saved(t, listOf(1))
	for contents, cause := range map[string]error{
		"":                  aviary.ErrTruncated,
		"key,value\n":       aviary.ErrFormat,
		string(file) + "\n": aviary.ErrCorrupt,
	} {
		require.NoError(t, os.WriteFile(name, []byte(contents), 0o600))
		err := aviary.LoadFile(name, into)
		require.ErrorIs(t, err, cause)
		require.ErrorContains(t, err, name)
		require.Zero(t, into.Len())
	}
}
