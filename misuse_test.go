package aviary_test

import (
	"encoding/gob"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/antipersist/unionfind"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/orient"
	"github.com/aviary/aviary/twoway"
)

func TestUnmadeTablesNameTheirConstructors(t *testing.T) {
	type table interface {
		dicttest.Table[int, int]
		Delete(int) (int, bool)
	}
	for _, m := range []table{
		new(cuckoo.Classic[int, int]), (*cuckoo.Classic[int, int])(nil),
		new(deamortized.Map[int, int]), (*deamortized.Map[int, int])(nil),
		new(backyard.Map[int, int]), (*backyard.Map[int, int])(nil),
		new(twoway.Map[int, int]), (*twoway.Map[int, int])(nil),
		new(orient.Map[int, int]), (*orient.Map[int, int])(nil),
	} {
		m.Clear()
		_, found := m.Lookup(0)
		_, deleted := m.Delete(0)
		require.False(t, found || deleted, "%T", m)
		require.Zero(t, m.Len()+len(maps.Collect(m.All())), "%T", m)
		require.Contains(t, panicOf(func() { m.Insert(1, 1) }), "New", "%T", m)
	}
	for _, s := range []*backyard.Set[uint]{nil, {}} {
		s.Clear()
		require.False(t, s.Contains(0) || s.Delete(0))
		require.Zero(t, s.Len()+len(slices.Collect(s.All())))
		require.Contains(t, panicOf(func() { s.Insert(1) }), "NewSet")
	}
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

func TestVetReportsACopyOfATable(t *testing.T) {
	if testing.Short() || runtime.GOOS == "js" {
		t.Skip("runs the go command")
	}
	source, err := os.ReadFile("testdata/copies/copies.go")
	require.NoError(t, err)
	out, _ := exec.Command("go", "vet", "./testdata/copies").CombinedOutput()
	for i, line := range strings.Split(string(source), "\n") {
		reported := strings.Contains(string(out), fmt.Sprintf("copies.go:%d:", i+1))
		require.Equal(t, strings.HasPrefix(line, "func Unsafe"), reported, "%s\n%s", line, out)
	}
}
