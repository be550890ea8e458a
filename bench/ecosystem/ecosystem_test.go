// Package ecosystem tests the tables with libraries that users should not have to download.
package ecosystem

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"

	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/everytable"
	"github.com/aviary/aviary/orient"
	"github.com/aviary/aviary/twoway"
)

type table interface {
	Insert(string, int) (int, bool)
	Len() int
}

func tables() []table {
	return []table{
		cuckoo.New[string, int](0), cuckoo.NewStringMap[int](0), cuckoo.NewClassic[string, int](0), concurrent.New[string, int](0),
		linear.New[string, int](0), hicuckoo.New[string, int](0), openaddr.New[string, int](0), perfect.New[string, int](0),
		deamortized.New[string, int](0), backyard.New[string, int](0), twoway.New[string, int](0), orient.New[string, int](0),
	}
}

// holder returns a pointer to a struct whose field V is what pointer points to.
func holder[T any](pointer T) any {
	v := reflect.ValueOf(pointer).Elem()
	h := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "V", Type: v.Type()}}))
	h.Elem().Field(0).Set(v)
	return h.Interface()
}

func TestCmpComparesContents(t *testing.T) {
	others := tables()
	for i, a := range tables() {
		b := others[i]
		for n := range 50 {
			a.Insert(fmt.Sprint(n), n)
			b.Insert(fmt.Sprint(49-n), 49-n)
		}
		require.Empty(t, cmp.Diff(a, b), "%T", a)
		require.Empty(t, cmp.Diff(holder(a), holder(b)), "%T", a)
		b.Insert("7", 8)
		require.NotEmpty(t, cmp.Diff(a, b), "%T", a)
		require.False(t, cmp.Equal(holder(a), holder(b)), "%T", a)
	}
}

func TestCmpComparesSets(t *testing.T) {
	of := func(keys ...uint) (*cuckoo.Set[uint], *backyard.Set[uint]) {
		s := backyard.NewSet[uint](0)
		for _, key := range keys {
			s.Insert(key)
		}
		return cuckoo.CollectSet(slices.Values(keys)), s
	}
	a, x := of(1, 2)
	b, y := of(2, 1)
	c, z := of(1, 3)
	require.True(t, cmp.Equal(a, b) && cmp.Equal(x, y))
	require.False(t, cmp.Equal(a, c) || cmp.Equal(x, z))
}

func TestCmpComparesValuesByTheirOwnMethods(t *testing.T) {
	of := func(when time.Time) (outer cuckoo.StringMap[*cuckoo.StringMap[time.Time]]) {
		inner := cuckoo.NewStringMap[time.Time](0)
		inner.Insert("when", when)
		outer.Insert("inner", inner)
		return outer
	}
	noon := time.Unix(43200, 0).UTC()
	require.True(t, cmp.Equal(of(noon), of(noon.In(time.FixedZone("east", 3600)))))
	require.False(t, cmp.Equal(of(noon), of(noon.Add(1))))
}

func TestYAMLRoundTripsPackageCuckoo(t *testing.T) {
	const text = "m:\n    a: 1\np:\n    b: 2\ntext:\n    c: 3\nset:\n    - 4\n    - 5\n"
	var config struct {
		M      cuckoo.Map[string, int]
		P      *cuckoo.Map[string, int]
		Text   cuckoo.StringMap[int]
		Set    cuckoo.Set[uint]
		Unused cuckoo.Map[string, int] `yaml:",omitempty"`
	}
	require.NoError(t, yaml.Unmarshal([]byte(text), &config))
	require.Equal(t, "{map[a:1] map[b:2] map[c:3] [4 5] map[]}", fmt.Sprint(config))
	out, err := yaml.Marshal(config)
	require.NoError(t, err)
	require.Equal(t, text, string(out))
}

var yamlCodec = everytable.Codec{Encode: yaml.Marshal, Decode: yaml.Unmarshal}

func TestEveryTableSurvivesYAML(t *testing.T) {
	for _, kind := range everytable.Kinds {
		t.Run(kind.Type().String(), func(t *testing.T) {
			everytable.Survives(t, kind, everytable.InFields, yamlCodec, func(reflect.Value) reflect.Value {
				return everytable.InFields.Hold(kind, kind.New().Elem(), kind.New().Elem())
			})
		})
	}
}

// A zero table can be filled only if its UnmarshalYAML has a pointer receiver.
func TestYAMLFillsAZeroTableOrGivesAnError(t *testing.T) {
	for _, kind := range everytable.Kinds {
		for _, place := range everytable.Places {
			if _, byValue := kind.Type().MethodByName("UnmarshalYAML"); !byValue {
				everytable.Survives(t, kind, place, yamlCodec, everytable.Zero)
				continue
			}
			a, b := kind.New().Fill(0, 30), kind.New().Fill(30, 31)
			container := place.Hold(kind, a.Elem(), b.Elem())
			text, err := yaml.Marshal(container.Interface())
			require.NoError(t, err)
			if place.Name == everytable.InTable.Name {
				place = everytable.InMap
			}
			want, err := yaml.Marshal(place.Hold(kind, reflect.ValueOf(a.Plain(0, 30)), reflect.ValueOf(b.Plain(30, 31))).Interface())
			require.NoError(t, err)
			require.Equal(t, string(want), string(text))
			require.ErrorIs(t, yaml.Unmarshal(text, everytable.Zero(container).Interface()), errors.ErrUnsupported)
		}
	}
}

func TestYAMLReadsASetAsItDoesASlice(t *testing.T) {
	const text = "- a\n-\n- ~\n- b\n"
	var want []string
	var set cuckoo.Set[string]
	require.NoError(t, yaml.Unmarshal([]byte(text), &want))
	require.NoError(t, yaml.Unmarshal([]byte(text), &set))
	require.Equal(t, want, slices.Sorted(set.All()))
}

// The calls must be direct: through an interface a key always escapes.
func TestLookupOfConvertedBytesAllocatesNothing(t *testing.T) {
	all, b := tables(), []byte("a key of bytes")
	for _, m := range all {
		m.Insert(string(b), 1)
		found := false
		require.Zero(t, dicttest.Allocated(func() {
			switch m := m.(type) {
			case *cuckoo.StringMap[int]:
				_, found = m.Lookup(string(b))
			case *cuckoo.Classic[string, int]:
				_, found = m.Lookup(string(b))
			case *cuckoo.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *concurrent.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *linear.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *hicuckoo.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *openaddr.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *perfect.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *deamortized.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *backyard.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *twoway.Map[string, int]:
				_, found = m.Lookup(string(b))
			case *orient.Map[string, int]:
				_, found = m.Lookup(string(b))
			}
		}), "%T", m)
		require.True(t, found, "%T", m)
	}
}
