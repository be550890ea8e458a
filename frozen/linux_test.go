//go:build linux

package frozen

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestAPipeAndADeviceAreRefusedAtOnce(t *testing.T) {
	name := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(name, 0o600))
	_, err := Open[string, int](name)
	require.ErrorContains(t, err, "it is a pipe")
	_, err = Open[string, int](os.DevNull)
	require.ErrorContains(t, err, "not a regular file")
}

func TestCloseLetsGoOfTheFileAndTheCollectorOfOneThatIsDropped(t *testing.T) {
	name := onDisk(t, written(t, tableOfN(1000, id, accountOf)))
	mappings := func() int {
		list, err := os.ReadFile("/proc/self/maps")
		require.NoError(t, err)
		return strings.Count(string(list), name)
	}
	m, err := Open[string, account](name)
	require.NoError(t, err)
	require.Equal(t, 1, mappings())
	require.NoError(t, m.Close())
	require.Zero(t, mappings())

	// A reader that had passed the check for Close meets pages that it may not touch.
	m.table().closed.Store(false)
	err = m.table().guard(func() error {
		m.table().closed.Store(true)
		return fmt.Errorf("read %d", m.table().all()[0])
	})
	require.Equal(t, os.ErrClosed, err)

	m, err = Open[string, account](name)
	require.NoError(t, err)
	require.NoError(t, m.Verify())
	require.Eventually(t, func() bool { runtime.GC(); return mappings() == 0 }, time.Minute, time.Millisecond)
}
