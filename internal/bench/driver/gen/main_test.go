package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDriversAreCurrent(t *testing.T) {
	for _, c := range contenders {
		want, err := c.source()
		require.NoError(t, err)
		got, err := os.ReadFile(filepath.Join("..", c.file()))
		require.NoError(t, err)
		require.Equal(t, string(want), string(got), "run go generate ./driver")
	}
}
