package aviary_test

import (
	"bytes"
	"encoding/hex"
	"math"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
)

// checkGolden loads a file that a release wrote. Those files are never
// rewritten or removed: a new version of the format adds a folder.
func checkGolden[K comparable, V any](t *testing.T, name string, keys []K, values []V) {
	want, loaded := &list[K, V]{keys: keys, values: values}, &list[K, V]{}
	name = filepath.Join("testdata", name)
	require.NoError(t, aviary.LoadFile(name, loaded))
	require.Equal(t, want, loaded)

	// Users compare the digests of files, so what Save writes is pinned too.
	file, err := os.ReadFile(name)
	require.NoError(t, err)
	require.Equal(t, file, saved(t, want))
}

func TestVersion1FilesLoadForGood(t *testing.T) {
	checkGolden[string, int](t, "v1/empty.avy", nil, nil)
	checkGolden(t, "v1/set.avy", []uint32{0, 1, math.MaxUint32}, make([]struct{}, 3))
	checkGolden(t, "v1/unit.avy", make([]struct{}, 1), make([]struct{}, 1))
	checkGolden(t, "v1/strings.avy", []string{"", "κούκος", strings.Repeat("x", 300)}, [][]byte{nil, {}, make([]byte, 127)})

	type numbers struct {
		B    bool
		I8   int8
		I16  int16
		I32  int32
		I64  int64
		U8   uint8
		U16  uint16
		U32  uint32
		U64  uint64
		U    uint
		P    uintptr
		F32  float32
		F64  float64
		C64  complex64
		C128 complex128
	}
	checkGolden(t, "v1/numbers.avy", []int{math.MinInt32, 1}, []numbers{
		{},
		{true, -2, -0x0304, -0x05060708, math.MinInt64, 0xf1, 0xf2f3, 0xf4f5f6f7, 0xf8f9fafbfcfdfeff, math.MaxUint32, 9, 0.1, math.Inf(-1), 1 + 2i, -0.3 + 4i},
	})

	type key struct {
		ID   [4]byte
		_    int
		name string
	}
	type composite struct {
		Grid  [2][2]int16
		Lists [][]string
		Marks []struct{}
		Tree  tree
	}
	checkGolden(t, "v1/composite.avy", []key{{ID: [4]byte{1, 2, 3, 4}, name: "a"}, {}}, []composite{
		{[2][2]int16{{1, 2}, {3, 4}}, [][]string{nil, {}, {"b", ""}}, make([]struct{}, 2), tree{"c", []tree{{"d", nil}}}},
		{},
	})

	type visit struct {
		time.Time
		Page *url.URL
	}
	checkGolden(t, "v1/binary.avy", []netip.Addr{netip.MustParseAddr("192.0.2.1"), netip.IPv6Loopback()},
		[]visit{{noon, &url.URL{Scheme: "https", Host: "example.com"}}, {}})
}

func TestVersion2FilesLoadForGood(t *testing.T) {
	checkGolden(t, "v2/pointers.avy", []string{"nil", "half", "whole"}, []**int16{nil, new(*int16), new(new(int16(-2)))})
	checkGolden(t, "v2/maps.avy", []int8{0, 1, 2}, []map[string]map[uint16]struct{}{
		nil, {}, {"wren": {256: {}, 1: {}, 255: {}}, "emu": nil, "": {}, "cuckoo": {}},
	})
	checkGolden(t, "v2/linked.avy", []uint8{0, 1}, linkedValues())
}

func TestTheSpecificationsExampleIsWhatSaveWrites(t *testing.T) {
	page, err := os.ReadFile(filepath.Join("docs", "format.md"))
	require.NoError(t, err)
	digits := bytes.Join(regexp.MustCompile(`(?m)^[0-9a-f]{2}( [0-9a-f]{2})*\b`).FindAll(page, -1), nil)
	file := saved(t, &list[string, []int16]{keys: []string{"wren", "emu"}, values: [][]int16{{6, -1}, nil}})
	require.Equal(t, hex.EncodeToString(file), strings.ReplaceAll(string(digits), " ", ""))
}
