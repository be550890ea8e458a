//go:build go1.27 && goexperiment.jsonv2

package dicttest

import (
	"encoding/json/v2"
	"maps"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func init() {
	encoderTests = append(encoderTests,
		test{"JSONTakesTheCallersOptions", Subject.jsonTakesTheCallersOptions},
		test{"JSONThatFailsChangesNoValue", Subject.jsonThatFailsChangesNoValue})
}

func (s Subject) jsonTakesTheCallersOptions(t *testing.T) {
	d := s.Open.strings.must(t, Config[string]{})
	d.Insert("secret", &Payload{1})
	redact := json.WithMarshalers(json.MarshalFunc(func(*Payload) ([]byte, error) { return []byte(`"***"`), nil }))
	text, err := json.Marshal(d.Table, redact)
	require.NoError(t, err)
	require.Equal(t, `{"secret":"***"}`, string(text))

	parse := json.WithUnmarshalers(json.UnmarshalFunc(func(text []byte, p *Payload) (err error) {
		p[0], err = strconv.ParseUint(string(text), 10, 64)
		return err
	}))
	require.NoError(t, json.Unmarshal([]byte(`{"seven":7}`), d.Table, parse))
	require.Error(t, json.Unmarshal([]byte(`{"twice":1,"twice":2}`), d.Table, parse))
	require.Equal(t, map[string]*Payload{"secret": {1}, "seven": {7}}, maps.Collect(d.All()))
}

// Version 2 decodes through the pointer that a key already has.
func (s Subject) jsonThatFailsChangesNoValue(t *testing.T) {
	d, a, b := s.Open.strings.must(t, Config[string]{}), &Payload{1}, &Payload{2}
	d.Insert("a", a)
	d.Insert("b", b)
	require.Error(t, json.Unmarshal([]byte(`{"a":[5,5,5,5],"c":[6,6,6,6],"b":"text"}`), d.Table))
	require.Equal(t, map[string]*Payload{"a": {1}, "b": {2}}, maps.Collect(d.All()))

	require.NoError(t, json.Unmarshal([]byte(`{"a":[5,5,5,5]}`), d.Table))
	require.Equal(t, map[string]*Payload{"a": {5, 5, 5, 5}, "b": {2}}, maps.Collect(d.All()))
	require.Equal(t, Payload{5, 5, 5, 5}, *a, "as in a built-in map")
}
