//go:build !purego

package cpu

import (
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGODEBUGTurnsVectorsOff(t *testing.T) {
	if os.Getenv("PRINT_VECTORS") != "" {
		fmt.Printf("<%d>", BestVectors())
		return
	}
	for setting, most := range map[string]Vectors{"cpu.avx512f=off": AVX2, "cpu.avx2=off": NoVectors, "cpu.all=off": NoVectors} {
		child := exec.Command(os.Args[0], "-test.run="+t.Name())
		child.Env = append(os.Environ(), "PRINT_VECTORS=1", "GODEBUG="+os.Getenv("GODEBUG")+","+setting)
		out, err := child.Output()
		require.NoError(t, err)
		require.Contains(t, string(out), fmt.Sprintf("<%d>", min(BestVectors(), most)), setting)
	}
}
