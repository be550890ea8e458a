//go:build unix && !linux

package atomicfile

import "os"

// inheritLists does nothing: here access lists are not extended attributes.
func inheritLists(*os.File, string, bool) error { return nil }
