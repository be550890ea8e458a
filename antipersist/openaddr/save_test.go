package openaddr_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/hashfn"
)

// squaresFile saves the squares below n², inserted in an order that history picks.
func squaresFile(t *testing.T, n int, history uint64) []byte {
	m, err := openaddr.NewWith[int, int](openaddr.Config[int]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	for _, i := range rand.New(rand.NewPCG(history, 0)).Perm(n) {
		m.Insert(i, int(history))
		m.Insert(i, i*i)
	}
	var file bytes.Buffer
	require.NoError(t, m.Save(&file))
	return file.Bytes()
}

// Users identify contents by this digest, so it must hold on every architecture
// and in every release.
func TestSavedBytesAreCanonical(t *testing.T) {
	const golden = "de8560a9f1d52490153a14a330b828999e9693321a4812f857b8ab0b61903bc0"
	for history := range uint64(4) {
		require.Equal(t, golden, fmt.Sprintf("%x", sha256.Sum256(squaresFile(t, 200, history))))
	}
}

func TestLoadIsAllOrNothing(t *testing.T) {
	file, m := squaresFile(t, 200, 0), openaddr.New[int, int](0)
	m.Insert(-1, 1)
	m.Insert(2, 0)
	require.ErrorIs(t, m.Load(bytes.NewReader(file[:len(file)-1])), aviary.ErrTruncated)
	require.Equal(t, 2, m.Len())

	require.NoError(t, m.Load(bytes.NewReader(file)))
	require.Equal(t, 201, m.Len())
	for key, value := range m.All() {
		require.Equal(t, key*key, value)
	}
}

func ExampleMap_Save() {
	eggs := openaddr.New[string, int](0)
	eggs.Insert("wren", 6)
	var saved bytes.Buffer
	if err := eggs.Save(&saved); err != nil {
		log.Fatal(err)
	}
	loaded := openaddr.New[string, int](0)
	if err := loaded.Load(&saved); err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded.Lookup("wren"))
	// Output: 6 true
}

func TestLoadFileReadsWhatSaveFileWrote(t *testing.T) {
	name, m := filepath.Join(t.TempDir(), "table"), openaddr.New[uint64, uint64](0)
	m.Insert(1, 2)
	require.NoError(t, m.SaveFile(name))
	var loaded openaddr.Map[uint64, uint64]
	require.NoError(t, loaded.LoadFile(name))
	require.Equal(t, map[uint64]uint64{1: 2}, maps.Collect(loaded.All()))
}
