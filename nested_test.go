package aviary_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/twoway"
)

func TestATableMayBeAValueInAnother(t *testing.T) {
	inner := twoway.New[int, int](0)
	inner.Insert(2, 4)
	file := saved(t, listOf(inner, nil))

	// The kind of the inner table matters no more than that of the outer.
	loaded := listOf[*cuckoo.Map[int, int]]()
	require.NoError(t, aviary.Load(bytes.NewReader(file), loaded))
	require.Equal(t, "[map[2:4] <nil>]", fmt.Sprint(loaded.values))
	refusal[*cuckoo.Map[float64, int]](t, file, aviary.ErrType)

	sets := reloaded(t, *cuckoo.CollectSet(slices.Values([]int{3, 1})), cuckoo.Set[int]{})
	require.Equal(t, "[[1 3] []]", fmt.Sprint(sets))
}

func TestGobBytesAreTheSavedFormat(t *testing.T) {
	m := mapOf(squares(0, 10))
	data, err := m.GobEncode()
	require.NoError(t, err)
	require.Equal(t, saved(t, m), data)
	require.ErrorIs(t, m.GobDecode(append(data, 0)), aviary.ErrCorrupt)
}

type folder struct{ Within *cuckoo.Map[int, folder] }

func TestTablesNestOnlySoDeep(t *testing.T) {
	top := cuckoo.New[int, folder](0)
	for range 100 {
		next := cuckoo.New[int, folder](0)
		next.Insert(0, folder{top})
		top = next
	}
	require.NoError(t, aviary.Load(bytes.NewReader(saved(t, top)), cuckoo.New[int, folder](0)))
	top.Insert(0, folder{top})
	require.ErrorContains(t, aviary.Save(io.Discard, top), "contains itself")
}

// A tally embeds a table and saves itself, as programs had to before tables could nest.
type tally struct{ cuckoo.Map[int, int] }

func (t tally) MarshalBinary() ([]byte, error)     { return json.Marshal(t.Map) }
func (t *tally) UnmarshalBinary(data []byte) error { return json.Unmarshal(data, &t.Map) }

func TestAStructThatEmbedsATableKeepsItsOwnEncoding(t *testing.T) {
	const entry = "\x00\x07" + `{"2":4}`
	file := forge(1, "map[uint8]binary(tally)", 1, entry)
	loaded := listOf[tally]()
	require.NoError(t, aviary.Load(bytes.NewReader(file), loaded))
	require.Equal(t, 4, loaded.values[0].Get(2))
	require.Equal(t, file, saved(t, loaded))
}
