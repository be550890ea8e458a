package hicuckoo_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
)

func replica(t *testing.T) *hicuckoo.Map[string, int] {
	m, err := hicuckoo.NewWith[string, int](hicuckoo.Config[string]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	return m
}

func fileOf(t *testing.T, m *hicuckoo.Map[string, int]) []byte {
	var file bytes.Buffer
	require.NoError(t, aviary.Save(&file, m))
	return file.Bytes()
}

// Users identify contents by this digest, so it must hold on every architecture
// and in every release.
func TestSavedBytesAreCanonical(t *testing.T) {
	const n, golden = 200, "7d1856980d6eb6b2c59472bc20f009f2db9a930c7176b706faa9e7d24bfcf523"
	for history := range uint64(4) {
		m, extra := replica(t), 100*int(history)
		for _, i := range rand.New(rand.NewPCG(history, 0)).Perm(n + extra) {
			m.Insert(fmt.Sprint(i), -i)
		}
		for i := range extra {
			m.Delete(fmt.Sprint(n + i))
		}
		file, loaded := fileOf(t, m), replica(t)
		require.Equal(t, golden, fmt.Sprintf("%x", sha256.Sum256(file)))
		require.NoError(t, aviary.Load(bytes.NewReader(file), loaded))
		require.Equal(t, file, fileOf(t, loaded))

		seed, err := hashfn.SeedOf(1).MarshalText()
		require.NoError(t, err)
		require.NotContains(t, hex.EncodeToString(file), string(seed[:16]))
		require.NotContains(t, hex.EncodeToString(file), string(seed[16:]))
	}
}
