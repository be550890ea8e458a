//go:build !linux

package pagecache

import "errors"

// Reads works only on Linux.
func Reads(string, func()) (int, error) { return 0, errors.ErrUnsupported }
