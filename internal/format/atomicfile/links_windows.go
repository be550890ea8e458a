package atomicfile

import (
	"cmp"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// follow returns the name of the target of a link in dir, which is empty or ends in a separator.
//
// The system takes a target such as ..\x or \data\x from where the link really is, but removes ".."
// from a program's path before it looks at any junction. So dir is first replaced by its real name.
func follow(dir, target string) (string, error) {
	if filepath.IsAbs(target) {
		return target, nil
	}
	dir, err := realName(cmp.Or(dir, "."))
	if err != nil {
		return "", err
	}
	if target != "" && os.IsPathSeparator(target[0]) {
		dir = filepath.VolumeName(dir) + `\`
	}
	return filepath.Join(dir, target), nil
}

// realName returns the name of a directory, with no link or junction in it.
func realName(dir string) (string, error) {
	f, err := os.Open(dir)
	if err != nil {
		return "", err
	}
	defer f.Close()
	const normalizedDOSName = 0
	name := make([]uint16, windows.MAX_LONG_PATH)
	n, err := windows.GetFinalPathNameByHandle(windows.Handle(f.Fd()), &name[0], uint32(len(name)), normalizedDOSName)
	if err != nil {
		return "", err
	}
	return windows.UTF16ToString(name[:min(int(n), len(name))]), nil
}
