package atomicfile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"golang.org/x/sys/unix"
)

// accessAttributes are the extended attributes that decide who may use a file.
var accessAttributes = []string{"system.posix_acl_access", "system.nfs4_acl", "security.selinux", "security.SMACK64"}

// inheritLists gives f the user attributes, access list and security label of the named file. That
// includes removing a list that f took from its directory.
func inheritLists(f *os.File, name string, sameGroup bool) error {
	const maxValue = 64 << 10 // the kernel's limit
	fd, buffers := int(f.Fd()), make([]byte, 2*maxValue)
	listed, err := read(buffers[:maxValue], func(b []byte) (int, error) { return unix.Listxattr(name, b) })
	if err != nil {
		return fmt.Errorf("cannot list the file's attributes: %w", err)
	}
	// The user's come first, since an access list may take away the right to set them.
	attributes := slices.DeleteFunc(strings.Split(string(listed), "\x00"), func(attr string) bool { return !strings.HasPrefix(attr, "user.") })
	for _, attr := range append(attributes, accessAttributes...) {
		want, wantErr := read(buffers[:maxValue], func(b []byte) (int, error) { return unix.Getxattr(name, attr, b) })
		have, haveErr := read(buffers[maxValue:], func(b []byte) (int, error) { return unix.Fgetxattr(fd, attr, b) })
		err := errors.Join(wantErr, haveErr)
		switch {
		case err != nil, bytes.Equal(want, have) && (want == nil) == (have == nil):
		case want == nil:
			err = unix.Fremovexattr(fd, attr)
		case !sameGroup && strings.HasPrefix(attr, "system."):
			err = errors.New("it grants access to the file's group, which this user is not in")
		default:
			err = unix.Fsetxattr(fd, attr, want, 0)
		}
		if err != nil {
			return fmt.Errorf("cannot keep the file's %s: %w", attr, err)
		}
	}
	return nil
}

// read returns the value of an attribute, or nil if there is none.
func read(buffer []byte, get func([]byte) (int, error)) ([]byte, error) {
	switch n, err := get(buffer); err {
	case nil:
		return buffer[:n], nil
	case unix.ENODATA, unix.ENOTSUP:
		return nil, nil
	default:
		return nil, err
	}
}
