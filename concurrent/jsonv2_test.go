//go:build go1.27 && goexperiment.jsonv2

package concurrent

import (
	"encoding/json/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// A meddler stands for another goroutine, which writes while a value is being decoded.
type meddler struct{ n int }

var meddle func()

func (v *meddler) UnmarshalJSON([]byte) error {
	meddle()
	v.n++
	return nil
}

func TestDecodingWritesOnlyTheKeysThatItNames(t *testing.T) {
	var m Map[string, meddler]
	for _, key := range []string{"a", "changed", "deleted"} {
		m.Insert(key, meddler{1})
	}
	meddle = func() {
		m.Insert("changed", meddler{7})
		m.Delete("deleted")
	}
	require.NoError(t, json.Unmarshal([]byte(`{"a":1}`), &m))
	require.Equal(t, 2, m.Len())
	require.Equal(t, meddler{2}, m.Get("a"))
	require.Equal(t, meddler{7}, m.Get("changed"))
}
