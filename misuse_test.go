package aviary_test

import (
	"encoding/gob"
	"encoding/json"
	"fmt"
	"io"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/antipersist/unionfind"
	"github.com/aviary/aviary/orient"
)

func TestAZeroForestHasNoVertices(t *testing.T) {
	_, err := new(orient.Forest).Link(0, 1)
	require.ErrorIs(t, err, orient.ErrVertex)
}

func panicOf(f func()) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	f()
	return ""
}

func TestStructuresThatAreNotTablesRefuseEncoders(t *testing.T) {
	for _, s := range []json.Marshaler{orient.NewForest(3), unionfind.New[int](0), arena.NewFixed[int](nil), arena.NewVariable[int](nil)} {
		_, err := json.Marshal(s)
		require.ErrorContains(t, err, "has no form in JSON")
		require.ErrorContains(t, json.Unmarshal([]byte("{}"), s), "has no form in JSON")
		require.Error(t, gob.NewEncoder(io.Discard).Encode(s))
		require.Equal(t, fmt.Sprintf("%T{...}", s)[1:], fmt.Sprintf("%+v", s))
	}
}
