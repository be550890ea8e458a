package wire

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/format/view"
)

// spell writes a form out as the specification says to.
func spell(f *form) string {
	switch f.kind {
	case again:
		return fmt.Sprint("^", f.len)
	case opaque:
		return map[bool]string{true: "*"}[f.indirect] + f.name
	case reflect.Pointer:
		return "*" + spell(f.elem)
	case reflect.Slice:
		return "[]" + spell(f.elem)
	case reflect.Array:
		return fmt.Sprintf("[%d]%s", f.len, spell(f.elem))
	case reflect.Map:
		return "map[" + spell(f.key) + "]" + spell(f.elem)
	case reflect.Struct:
		var fields []string
		for _, field := range f.fields {
			fields = append(fields, field.name+" "+spell(field.form))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	}
	return f.kind.String()
}

func checkParsed(t *testing.T, description string) {
	t.Helper()
	key, value, ok := parse(description)
	require.True(t, ok, description)
	require.Equal(t, description, spell(&form{kind: reflect.Map, key: key, elem: value}))
}

func TestParseRefusesWhatIsNoDescription(t *testing.T) {
	checkParsed(t, "map[int]"+strings.Repeat("[]", maxNesting-1)+"int")
	for _, value := range []string{
		"", "int ", "Int", "chan", "ptr", "^1", "[]^0", "[]^2", "[]^01", "[1]^1", "struct{A [0]^2}", "[-1]int", "[1<<40]int",
		"[99999999999999999999]int", "struct{A int;B int}", "struct{A int; A int}", "struct{A int; }", "struct{A}", "struct{",
		"map[*int]int", "[]map[^1]int", "binary(a b)", "binary(", "dictionaryx", "*", strings.Repeat("[]", maxNesting) + "int",
		strings.Repeat("*", maxDescription), strings.Repeat("map[", maxDescription/4),
	} {
		_, _, ok := parse("map[int]" + value)
		require.False(t, ok, "%.50s", value)
	}
}

type fuzzed struct {
	A int32
	B []*fuzzed
	C map[string]float32
	D [2]struct{ A, E *time.Time }
}

// FuzzDescription reads any entry under any description.
func FuzzDescription(f *testing.F) {
	s, err := SchemaOf(view.Types{Key: reflect.TypeFor[uint8](), Value: reflect.TypeFor[fuzzed]()})
	require.NoError(f, err)
	f.Add(s.Description, []byte("\x01\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00"))
	f.Add("map[uint8]*struct{Z [1099511627776]struct{}; A uint64; Y map[[2]int8]*^3; B []^3; X *dictionary}", []byte("\x01\x07\x00\x00\x00\x00\x00\x00\x00\x02\x01\x01\x00\x01\x00"))
	f.Fuzz(func(t *testing.T, description string, entry []byte) {
		if _, _, ok := parse(description); ok {
			checkParsed(t, description)
		}
		r, err := s.Reading([]byte(description), Rules{true, true}, true)
		if err != nil {
			require.ErrorIs(t, err, ErrType)
			return
		}
		if d := (&decoder{buf: entry}); d.begin(r.least-1, 0) || r.least == 1 {
			r.value(d, reflect.ValueOf(new(fuzzed)).UnsafePointer())
			require.LessOrEqual(t, d.pos, len(entry))
		}
	})
}
