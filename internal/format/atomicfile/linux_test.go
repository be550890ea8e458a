//go:build linux

package atomicfile

import (
	"encoding/binary"
	"fmt"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

const accessList = "system.posix_acl_access"

// sharedWithOneUser returns, in the kernel's format, what setfacl -m u:1234:rw makes
// of a private file.
func sharedWithOneUser() []byte {
	const owner, user, group, mask, others, noID = 0x01, 0x02, 0x04, 0x10, 0x20, 1<<32 - 1
	list, _ := binary.Append([]byte{2, 0, 0, 0}, binary.LittleEndian, []struct {
		Tag, Permissions uint16
		ID               uint32
	}{{owner, 6, noID}, {user, 6, 1234}, {group, 0, noID}, {mask, 6, noID}, {others, 0, noID}})
	return list
}

func listOf(t *testing.T, name string) []byte {
	list, err := read(make([]byte, 1000), func(b []byte) (int, error) { return unix.Getxattr(name, accessList, b) })
	require.NoError(t, err)
	return list
}

func TestAnOldFileKeepsItsAccessList(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("shared", text("one")))
	require.NoError(t, os.WriteFile("plain", nil, 0o600))
	require.NoError(t, os.Chmod("plain", 0o640))
	if err := unix.Setxattr("shared", accessList, sharedWithOneUser(), 0); err != nil {
		t.Skip("the file system has no access lists:", err)
	}
	require.NoError(t, Write("shared", text("two")))
	checkFile(t, "shared", "two", 0o660)
	require.Equal(t, sharedWithOneUser(), listOf(t, "shared"))

	require.NoError(t, unix.Setxattr(".", "system.posix_acl_default", sharedWithOneUser(), 0))
	require.NoError(t, Write("plain", text("two")))
	checkFile(t, "plain", "two", 0o640)
	require.Nil(t, listOf(t, "plain"), "the directory's default list must not widen access")
}

func TestAnOldFileKeepsItsUserAttributes(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("file", text("one")))
	want := map[string]string{"user.origin": "the hide", "user.acl": "", "user.long": string(make([]byte, 900))}
	for attr, value := range want {
		if err := unix.Setxattr("file", attr, []byte(value), 0); err != nil {
			t.Skip("the file system has no user attributes:", err)
		}
	}
	require.NoError(t, Write("file", text("two")))
	for attr, value := range want {
		b := make([]byte, 1000)
		n, err := unix.Getxattr("file", attr, b)
		require.NoError(t, err, attr)
		require.Equal(t, value, string(b[:n]))
	}
}

func TestADirectoryThatCannotBeReadKeepsItsOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	asOrdinaryUser(t)
	require.NoError(t, os.Mkdir("drop", 0o700))
	require.NoError(t, Write("drop/file", text("old")))
	require.NoError(t, os.Chmod("drop", 0o300))
	defer os.Chmod("drop", 0o700)
	if _, err := os.ReadDir("drop"); err == nil {
		t.Skip("this process may read any directory")
	}
	err := Write("drop/file", text("new"))
	require.True(t, os.IsPermission(err), "%v", err)
	require.ErrorContains(t, err, "open the directory of drop/file")
	checkFile(t, "drop/file", "old", 0o600)
}

// asOrdinaryUser makes the test's goroutine use files without the superuser's rights.
func asOrdinaryUser(t *testing.T) {
	if os.Geteuid() != 0 {
		return
	}
	require.NoError(t, os.Chmod(".", 0o777))
	runtime.LockOSThread()
	unix.Setfsuid(1234)
	t.Cleanup(func() {
		unix.Setfsuid(0)
		runtime.UnlockOSThread()
	})
}

func TestAReadOnlyFileIsNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	asOrdinaryUser(t)
	require.NoError(t, Write("file", text("old")))
	require.NoError(t, os.Chmod("file", 0o444))
	if os.WriteFile("file", nil, 0) == nil {
		t.Skip("this process may write to any file")
	}
	err := Write("file", text("new"))
	require.True(t, os.IsPermission(err), "%v", err)
	checkFile(t, "file", "old", 0o444)
}

func TestTheNameOfADescriptorIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, Write("log", text("kept")))
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	require.NoError(t, err)
	defer log.Close()
	name := fmt.Sprint("/proc/self/fd/", log.Fd())
	if _, err := os.Lstat(name); err != nil {
		t.Skip(err)
	}
	require.NoError(t, os.Symlink(name, "stdout"))
	require.ErrorIs(t, Write(name, text("")), errDescriptor)
	require.ErrorIs(t, Write("stdout", text("")), errDescriptor)
	checkFile(t, "log", "kept", 0o600)
}
