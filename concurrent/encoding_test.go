package concurrent

import (
	"bytes"
	"encoding/json"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
)

func TestEncodersWorkBesideWriters(t *testing.T) {
	const lasting = 100
	m := New[uint64, uint64](0)
	for key := range uint64(lasting) {
		m.Insert(key, key)
	}
	var done atomic.Bool
	var writer sync.WaitGroup
	defer writer.Wait()
	defer done.Store(true)
	writer.Go(func() {
		for i := uint64(0); !done.Load(); i++ {
			if key := lasting + i%500; i/500%2 == 0 {
				m.Insert(key, key)
			} else {
				m.Delete(key)
			}
		}
	})
	for range 50 {
		var file bytes.Buffer
		var loaded, fromGob, fromJSON Map[uint64, uint64]
		require.NoError(t, aviary.Save(&file, m))
		require.NoError(t, aviary.Load(&file, &loaded))
		require.NoError(t, aviary.Save(&file, aviary.Sorted(m)))
		require.NoError(t, aviary.Load(&file, &loaded))
		data, err := m.GobEncode()
		require.NoError(t, err)
		require.NoError(t, fromGob.GobDecode(data))
		data, err = json.Marshal(m)
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(data, &fromJSON))
		for key := range uint64(lasting) {
			require.True(t, loaded.Contains(key) && fromGob.Contains(key) && fromJSON.Contains(key))
		}
	}
}

func TestAStructThatHoldsAMapMayBeEncodedBesideWriters(t *testing.T) {
	var state struct{ Hits Map[int, int] }
	state.Hits.Insert(-1, 1)
	beside(func(int) { fill(&state.Hits, 0, 50); state.Hits.Shrink() }, func() {
		for range 100 {
			data, err := json.Marshal(state)
			require.NoError(t, err)
			require.Contains(t, string(data), `"-1":1`)
		}
	})
}

// The race detector is what gives this test its teeth.
func TestAZeroMapMayBeEncodedDuringItsFirstWrite(t *testing.T) {
	for range 100 {
		var m Map[uint64, uint64]
		var all sync.WaitGroup
		all.Go(func() { m.Insert(1, 2) })
		all.Go(func() { m.Insert(1, 2) })
		all.Go(func() {
			data, err := m.MarshalJSON()
			assert.NoError(t, err)
			assert.Contains(t, []string{"null", "{}", `{"1":2}`}, string(data))
		})
		all.Wait()
	}
}
