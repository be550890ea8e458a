//go:build go1.27 && goexperiment.jsonv2

package cuckoo_test

import (
	jsonv1 "encoding/json"
	"encoding/json/v2"
	"maps"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/cuckoo"
)

func TestVersion2RulesApplyToValues(t *testing.T) {
	type user struct {
		Admin bool `json:"admin"`
		Age   int  `json:"age"`
	}
	for _, options := range []json.Options{json.DefaultOptionsV2(), jsonv1.DefaultOptionsV1()} {
		want := map[string]user{"a": {Age: 30}, "b": {}}
		m, text := standIn(want), []byte(`{"a":{"admin":false,"ADMIN":true}}`)
		require.NoError(t, json.Unmarshal(text, &want, options))
		require.NoError(t, json.Unmarshal(text, m, options))
		require.Equal(t, want, maps.Collect(m.All()))
	}
}

func TestACycleIsAnError(t *testing.T) {
	m := cuckoo.New[string, any](0)
	m.Insert("self", m)
	_, err := json.Marshal(m)
	require.Error(t, err)
	_, err = jsonv1.Marshal(m)
	require.Error(t, err)
}
