package realkeys

import (
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

var tree = fstest.MapFS{
	"a.go":        {Data: []byte("package wren // The Wren\r\n\n\tvar café_2 = 1\n")},
	"b.go/c.go":   {Data: []byte("var café_2 = 1\n\"\xff\x00nest\" ΩΜΈΓΑ")},
	"b.go/README": {Data: []byte("not Go")},
}

func TestTextIsEveryWordInOrder(t *testing.T) {
	got, err := readText(tree)
	require.NoError(t, err)
	require.Equal(t, strings.Fields("package wren the wren var café 2 1 var café 2 1 nest ωμέγα"), got)
}

func TestListsHoldOneOfEachKeyInAFixedOrder(t *testing.T) {
	for l, want := range map[*list][]string{
		&words:       strings.Fields("package wren the var café 2 1 nest ωμέγα"),
		&identifiers: {"wren", "café_2", "ΩΜΈΓΑ"},
		&lines:       {"package wren // The Wren", "var café_2 = 1", "\"\xff\x00nest\" ΩΜΈΓΑ"},
		&paths: {"/usr/lib/go/src", "/usr/lib/go/src/a.go", "/usr/lib/go/src/b.go",
			"/usr/lib/go/src/b.go/README", "/usr/lib/go/src/b.go/c.go"},
	} {
		got, err := l.read(tree)
		require.NoError(t, err)
		require.Equal(t, shuffle(want), got)
	}
}

func TestAListIsReadOnceUntilReleased(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	first, err := Paths()
	require.NoError(t, err)
	require.Contains(t, first, "/usr/lib/go/src/runtime/map.go")
	require.False(t, slices.IsSorted(first[:100]))

	second, _ := Paths()
	require.Same(t, &first[0], &second[0])
	Release()
	third, _ := Paths()
	require.NotSame(t, &first[0], &third[0])
	require.Equal(t, first, third)
}

func TestTheRootIsTheFirstThatHasSources(t *testing.T) {
	empty, full := t.TempDir(), t.TempDir()
	require.NoError(t, os.MkdirAll(filepath.Join(full, "src", "runtime"), 0o700))
	root, err := findRoot("", empty, full)
	require.NoError(t, err)
	require.Equal(t, filepath.Join(full, "src"), root)

	_, err = findRoot(empty, "")
	require.ErrorIs(t, err, fs.ErrNotExist)
	require.ErrorContains(t, err, empty)
	_, err = findRoot("", "")
	require.ErrorContains(t, err, "GOROOT is not set")
}

func TestTheRootMayBeASymbolicLink(t *testing.T) {
	dir, link := t.TempDir(), filepath.Join(t.TempDir(), "src")
	require.NoError(t, os.CopyFS(dir, tree))
	if err := os.Symlink(dir, link); err != nil {
		t.Skip(err)
	}
	names, err := GoFiles(os.DirFS(link))
	require.NoError(t, err)
	require.Equal(t, []string{"a.go", "b.go/c.go"}, names)
}

func TestNumberedStringsAreDistinctAndWellFormed(t *testing.T) {
	const n = 5000
	for pattern, key := range map[string]func(int) string{
		`^user:\d{7}$`: ID,
		`^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`: UUID,
		`^https://[a-z.-]+/\S+$`: URL,
	} {
		form, seen := regexp.MustCompile(pattern), map[string]bool{}
		for i := range n {
			require.Regexp(t, form, key(i))
			seen[key(i)] = true
		}
		require.Len(t, seen, n, pattern)
	}
}

func TestAURLHoldsItsNumber(t *testing.T) {
	number := regexp.MustCompile(`\d+`)
	for i := range 2000 {
		u, err := url.Parse(URL(i))
		require.NoError(t, err)
		require.Equal(t, strconv.Itoa(i), number.FindString(u.String()))
	}
}

func TestTimestampsRiseByIrregularSteps(t *testing.T) {
	gaps := map[uint64]bool{}
	for i := range 1000 {
		require.Less(t, Timestamp(i), Timestamp(i+1))
		gaps[Timestamp(i+1)-Timestamp(i)] = true
	}
	require.Greater(t, len(gaps), 990)
}
