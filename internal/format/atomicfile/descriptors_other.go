//go:build !linux

package atomicfile

// holdsDescriptors reports false. Where there is a /dev/fd, no file can be created
// in it, so Write fails in any case.
func holdsDescriptors(string) bool { return false }
