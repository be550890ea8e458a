//go:build !windows

package atomicfile

import "path/filepath"

// follow returns the name of the target of a link in dir, which is empty or ends in a separator.
func follow(dir, target string) (string, error) {
	if filepath.IsAbs(target) {
		return target, nil
	}
	return dir + target, nil
}
