//go:build unix

package atomicfile

import (
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func checkFile(t *testing.T, name, contents string, mode fs.FileMode) {
	t.Helper()
	got, err := os.ReadFile(name)
	require.NoError(t, err)
	require.Equal(t, contents, string(got))
	info, err := os.Lstat(name)
	require.NoError(t, err)
	require.Equal(t, mode, info.Mode())
}

func TestANewFileIsPrivateAndAnOldOneKeepsItsMode(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0))
	name := strings.Repeat("n", 255)
	require.NoError(t, Write(name, text("one")))
	checkFile(t, name, "one", 0o600)
	require.NoError(t, os.Chmod(name, 0o664))
	require.NoError(t, Write(name, text("two")))
	checkFile(t, name, "two", 0o664)
}

func TestAnOldFileKeepsItsOwner(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("file", text("one")))
	if os.Chown("file", 1234, 5678) != nil {
		t.Skip("only the superuser can give a file away")
	}
	require.NoError(t, Write("file", text("two")))
	var info syscall.Stat_t
	require.NoError(t, syscall.Stat("file", &info))
	require.Equal(t, []int{1234, 5678}, []int{int(info.Uid), int(info.Gid)})
}

func TestLinksAreFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("real/deep", 0o700))
	require.NoError(t, os.Symlink("real/deep", "shortcut"))
	require.NoError(t, os.Symlink("../file", "real/deep/link"))
	for _, contents := range []string{"while the link dangles", "and afterwards"} {
		require.NoError(t, Write("shortcut/link", text(contents)))
		checkFile(t, "real/file", contents, 0o600)
	}
}

func TestOnlyARegularFileIsReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("folder", 0o700))
	require.NoError(t, os.Symlink("loop", "loop"))
	require.ErrorContains(t, Write("folder", text("")), "not a regular file")
	require.ErrorContains(t, Write("loop", text("")), "symbolic links")
	require.True(t, os.IsNotExist(Write("missing/file", text(""))))
	require.ErrorIs(t, Write("", text("")), fs.ErrNotExist)
}

func TestAPanicLeavesOnlyTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("file", text("old")))
	require.Panics(t, func() { Write("file", func(io.Writer) error { panic("in the middle") }) })
	checkFile(t, "file", "old", 0o600)
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	require.Len(t, entries, 1)
}
