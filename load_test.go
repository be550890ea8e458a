package aviary_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// forge builds a file as docs/format.md says to, with sound checksums around
// whatever it is given.
func forge(version uint32, description string, count uint64, entries string) []byte {
	le, table := binary.LittleEndian, crc32.MakeTable(crc32.Castagnoli)
	preamble := []byte("\x89AVY\r\n\x1a\n")
	preamble = le.AppendUint32(preamble, version)
	preamble = le.AppendUint32(preamble, uint32(len(description)))
	preamble = le.AppendUint64(preamble, count)
	var file []byte
	var sum uint32
	for _, part := range [][]byte{preamble, []byte(description), []byte(entries)} {
		sum = crc32.Update(sum, table, part)
		file = le.AppendUint32(append(file, part...), sum)
	}
	return append(file, "\x89AVYend\n"...)
}

func varint(x uint64) string { return string(binary.AppendUvarint(nil, x)) }

var causes = []error{aviary.ErrFormat, aviary.ErrVersion, aviary.ErrTruncated, aviary.ErrCorrupt, aviary.ErrType}

func causesOf(err error) []error {
	return slices.DeleteFunc(slices.Clone(causes), func(cause error) bool { return !errors.Is(err, cause) })
}

// refusal checks that Load refuses a file for one cause alone and inserts
// nothing, and returns the error.
func refusal[V any](t *testing.T, file []byte, cause error) error {
	t.Helper()
	into := listOf[V]()
	err := aviary.Load(bytes.NewReader(file), into)
	require.Equal(t, []error{cause}, causesOf(err), "%v", err)
	require.Zero(t, into.Len())
	return err
}

// A mixed has every construct whose bytes can be wrong in a way of their own.
type mixed struct {
	On    bool
	N     int
	Raw   []byte
	Marks []struct{}
	Level level
	Next  *level
	Tree  tree
}

func mixedFile(t testing.TB) []byte {
	return saved(t, listOf(
		mixed{true, -5, make([]byte, 130), make([]struct{}, 2), 3, new(level(1)), nested(3)},
		mixed{},
		mixed{Tree: tree{"last", []tree{{"a", nil}, {"b", nil}}}}))
}

func TestLoadAddsAndOverwrites(t *testing.T) {
	m := mapOf(map[int]int{-1: 1, 5: -5})
	require.NoError(t, aviary.Load(bytes.NewReader(saved(t, mapOf(squares(0, 100)))), m))
	require.Equal(t, squares(-1, 100), maps.Collect(m.All()))
}

func TestReloadingTheSameKeysDoesNotGrowAMap(t *testing.T) {
	m := cuckoo.New[int, int](400)
	aviary.Copy(m, mapOf(squares(0, 400)))
	before := m.Stats()
	require.NoError(t, aviary.Load(bytes.NewReader(saved(t, m)), m))
	require.Equal(t, before, m.Stats())
}

func TestEveryPrefixIsTruncated(t *testing.T) {
	everyPrefixIsTruncated[mixed](t, mixedFile(t))
	everyPrefixIsTruncated[linked](t, linkedFile(t))
}

func everyPrefixIsTruncated[V any](t *testing.T, file []byte) {
	require.ErrorIs(t, refusal[V](t, nil, aviary.ErrTruncated), io.EOF)
	for n := 1; n < len(file); n++ {
		err := refusal[V](t, file[:n], aviary.ErrTruncated)
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
		require.ErrorContains(t, err, fmt.Sprintf("after %d bytes", n))
	}
}

func TestEveryFlippedBitAndLostByteIsDamage(t *testing.T) {
	everyChangeIsDamage[mixed](t, mixedFile(t))
	everyChangeIsDamage[linked](t, linkedFile(t))
}

func everyChangeIsDamage[V any](t *testing.T, file []byte) {
	for i := range file {
		cause := aviary.ErrCorrupt
		if i < len("\x89AVY") {
			cause = aviary.ErrFormat
		}
		for bit := range 8 {
			file[i] ^= 1 << bit
			refusal[V](t, file, cause)
			file[i] ^= 1 << bit
		}
		if i < len(file)-len("\x89AVYend\n") {
			refusal[V](t, slices.Concat(file[:i], file[i+1:]), cause)
		}
	}
}

func TestForeignFilesAreNamedSo(t *testing.T) {
	for _, file := range []string{"{", `{"a": 1}`, "\x89PNG\r\n\x1a\n", "\x1f\x8b\x08", string(make([]byte, 4096))} {
		require.ErrorContains(t, refusal[int](t, []byte(file), aviary.ErrFormat), "not a saved dictionary")
	}
	for _, ends := range [][2]string{{"\n", "\r\n"}, {"\r\n", "\n"}} {
		converted := bytes.ReplaceAll(mixedFile(t), []byte(ends[0]), []byte(ends[1]))
		require.ErrorContains(t, refusal[mixed](t, converted, aviary.ErrCorrupt), "line endings")
	}
}

func TestANewerVersionIsKnownFromItsPreambleAlone(t *testing.T) {
	err := refusal[int](t, forge(3, "anything", 0, "")[:28], aviary.ErrVersion)
	require.ErrorContains(t, err, "version 3, and this release reads up to version 2")
	refusal[int](t, forge(2, "map[uint8]int", 0, ""), aviary.ErrCorrupt)
	refusal[*int](t, forge(1, "map[uint8]*int", 0, ""), aviary.ErrCorrupt)
	refusal[int](t, forge(0, "map[uint8]int", 0, ""), aviary.ErrCorrupt)
}

func TestOtherTypesThanWereSavedAreRefused(t *testing.T) {
	refusal[float64](t, saved(t, listOf(1)), aviary.ErrType)
	refusal[[]byte](t, saved(t, listOf("")), aviary.ErrType)
	require.ErrorContains(t, refusal[int](t, saved(t, mapOf(map[string]int{})), aviary.ErrType), `"map[string]int", not "map[uint8]int"`)

	message := refusal[int](t, forge(1, "map[uint8]\x1b"+strings.Repeat("x", 10_000), 0, ""), aviary.ErrType).Error()
	require.Less(t, len(message), 400)
	require.NotContains(t, message, "\x1b")
}

func TestTypeNamesAndTagsDoNotMatter(t *testing.T) {
	type celsius float64
	type reading struct {
		Value celsius `json:"value"`
		_     int
	}
	loaded := listOf[reading]()
	require.NoError(t, aviary.Load(bytes.NewReader(saved(t, listOf(struct{ Value float64 }{1.5}))), loaded))
	require.Equal(t, []reading{{Value: 1.5}}, loaded.values)
}

func TestAnIntIsNeverNarrowed(t *testing.T) {
	file := forge(1, "map[uint8]int", 1, "\x00"+"\x00\x00\x00\x00\x01\x00\x00\x00")
	if strconv.IntSize == 32 {
		require.ErrorContains(t, refusal[int](t, file, aviary.ErrType), "4294967296 does not fit")
		return
	}
	loaded := listOf[int]()
	require.NoError(t, aviary.Load(bytes.NewReader(file), loaded))
	require.EqualValues(t, int64(1<<32), loaded.values[0])
}

// A spy records what UnmarshalBinary is given.
type spy struct{ tagSet tagSet }

var spied [][]byte

func (spy) MarshalBinary() ([]byte, error)     { return []byte("secret"), nil }
func (*spy) UnmarshalBinary(data []byte) error { spied = append(spied, data); return nil }

func TestUnmarshalBinarySeesOnlyCheckedBytes(t *testing.T) {
	spied = nil
	file := saved(t, listOf(spy{tagSet{}}))
	refusal[spy](t, bytes.Replace(file, []byte("secret"), []byte("secreT"), 1), aviary.ErrCorrupt)
	require.Empty(t, spied)

	require.NoError(t, aviary.Load(bytes.NewReader(file), listOf[spy]()))
	require.Equal(t, [][]byte{make([]byte, len("secret"))}, spied, "wiped afterwards")

	require.ErrorIs(t, refusal[level](t, forge(1, "map[uint8]binary(level)", 2, "\x00\x01*\x01\x01?"), aviary.ErrType), errLevel)
}

func TestAValueHasOneEncoding(t *testing.T) {
	refusal[bool](t, forge(1, "map[uint8]bool", 1, "\x00\x02"), aviary.ErrCorrupt)
	refusal[string](t, forge(1, "map[uint8]string", 1, "\x00\x81\x00a"), aviary.ErrCorrupt)
	refusal[string](t, forge(1, "map[uint8]string", 1, "\x00"+strings.Repeat("\x80", 10)+"\x01"), aviary.ErrCorrupt)
	refusal[[]struct{}](t, forge(1, "map[uint8][]struct{}", 1, "\x00\x02\x01"), aviary.ErrCorrupt)
}

func TestFalseCountsAndLengthsCostNoMemory(t *testing.T) {
	const treeType = "map[uint8]struct{Label string; Kids []^2}"
	padding := string(make([]byte, 100_000))
	oversized := forge(1, strings.Repeat("x", 1<<20+1), 0, "")
	for name, load := range map[string]func(){
		"description": func() { refusal[int](t, oversized, aviary.ErrCorrupt) },
		"count":       func() { refusal[int](t, forge(1, "map[uint8]int", math.MaxUint64, padding), aviary.ErrCorrupt) },
		"string": func() {
			refusal[string](t, forge(1, "map[uint8]string", 1, "\x00"+varint(1e9)+padding), aviary.ErrCorrupt)
		},
		"slice": func() {
			refusal[[]int](t, forge(1, "map[uint8][]int", 1, "\x00"+varint(1e8)+padding), aviary.ErrCorrupt)
		},
		"empty elements": func() {
			refusal[[]struct{}](t, forge(1, "map[uint8][]struct{}", 1, "\x00"+varint(1e9)), aviary.ErrCorrupt)
		},
		"each level claims the same bytes": func() {
			refusal[tree](t, forge(1, treeType, 1, "\x00"+strings.Repeat("\x00"+varint(10_000), 900)+padding), aviary.ErrCorrupt)
		},
		"nesting": func() {
			err := refusal[tree](t, forge(1, treeType, 1, "\x00"+strings.Repeat("\x00\x02", 1001)+"\x00\x00"), aviary.ErrCorrupt)
			require.ErrorContains(t, err, "nest over 1000 deep")
		},
	} {
		// A tree of two bytes takes 40 in memory.
		require.Less(t, dicttest.Allocated(load), 50*len(padding), name)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestAnEntryPastTheLimitIsRefusedUnread(t *testing.T) {
	r := bytes.NewReader(forge(1, "map[uint8][]int", 1, "\x00"+varint(1<<27+1)+string(make([]byte, 1000))))
	require.ErrorContains(t, aviary.Load(r, listOf[[]int]()), "an entry claims over 1073741824 bytes")
	require.Greater(t, r.Len(), 900)
}

func TestLoadLeavesWhatFollows(t *testing.T) {
	long := mixed{Raw: make([]byte, 200_000), Tree: tree{Kids: slices.Repeat([]tree{nested(2)}, 1000)}}
	files := [][]byte{mixedFile(t), saved(t, listOf[mixed]()), saved(t, listOf(long, mixed{}, long))}
	for _, wrap := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader, func(r io.Reader) io.Reader { return r }} {
		r := wrap(bytes.NewReader(slices.Concat(files...)))
		for _, file := range files {
			loaded := listOf[mixed]()
			require.NoError(t, aviary.Load(r, loaded))
			require.True(t, bytes.Equal(file, saved(t, loaded)))
		}
		require.ErrorIs(t, aviary.Load(r, listOf[mixed]()), io.EOF)
	}
}

func countReads[V any](t *testing.T, d *list[uint8, V]) (reads int) {
	r := bytes.NewReader(saved(t, d))
	require.NoError(t, aviary.Load(readerFunc(func(p []byte) (int, error) { reads++; return r.Read(p) }), listOf[V]()))
	return reads
}

func TestLoadReadsInLargePieces(t *testing.T) {
	words := slices.Repeat([]string{"twenty bytes of text"}, 100_000)
	require.Less(t, countReads(t, listOf(words...)), 200)
	require.Less(t, countReads(t, listOf(words)), 400)
	require.Less(t, countReads(t, listOf(slices.Repeat([][]int16{{1, 2, 3}}, 100_000))), 200)
}

func TestAReadersErrorIsPassedOn(t *testing.T) {
	file, broken := mixedFile(t), errors.New("connection reset")
	for n := range len(file) {
		into := listOf[mixed]()
		err := aviary.Load(io.MultiReader(bytes.NewReader(file[:n]), iotest.ErrReader(broken)), into)
		require.ErrorIs(t, err, broken)
		require.Empty(t, causesOf(err))
		require.Zero(t, into.Len())
	}
}

// A reader may return its error together with the last bytes.
func TestAReadersLastErrorIsPassedOn(t *testing.T) {
	file, broken := mixedFile(t), errors.New("bad checksum")
	for n := 1; n <= len(file); n++ {
		r := iotest.DataErrReader(io.MultiReader(bytes.NewReader(file[:n]), iotest.ErrReader(broken)))
		require.ErrorIs(t, aviary.Load(r, listOf[mixed]()), broken, "after %d of %d bytes", n, len(file))
	}
}

// A hungry runs out of input, as one that calls binary.Read does.
type hungry struct{}

func (hungry) MarshalBinary() ([]byte, error) { return nil, nil }
func (*hungry) UnmarshalBinary([]byte) error  { return io.EOF }

func TestOnlyACleanEndIsEOF(t *testing.T) {
	file := saved(t, listOf(hungry{}))
	require.NotErrorIs(t, refusal[hungry](t, file, aviary.ErrType), io.EOF)

	hungUp := fmt.Errorf("the peer hung up: %w", io.EOF)
	for n := 1; n < len(file); n++ {
		require.NotErrorIs(t, aviary.Load(bytes.NewReader(file[:n]), listOf[hungry]()), io.EOF)
		err := aviary.Load(io.MultiReader(bytes.NewReader(file[:n]), iotest.ErrReader(hungUp)), listOf[hungry]())
		require.NotErrorIs(t, err, io.EOF)
		require.ErrorIs(t, err, hungUp)
	}
}

// checkAnyInput loads data both as a file and, so that it gets past the
// checksums, as a file's entries. Whatever loads must save as the same bytes.
func checkAnyInput(t *testing.T, count uint8, data []byte) (accepted bool) {
	const description = "map[uint8]struct{On bool; N int; Raw []uint8; Marks []struct{}; " +
		"Level binary(level); Next *binary(level); Tree struct{Label string; Kids []^2}}"
	for _, file := range [][]byte{data, forge(1, description, uint64(count), string(data))} {
		r, loaded := bytes.NewReader(file), listOf[mixed]()
		if err := aviary.Load(r, loaded); err != nil {
			require.Len(t, causesOf(err), 1, "%v", err)
			require.Zero(t, loaded.Len())
		} else {
			require.Equal(t, file[:len(file)-r.Len()], saved(t, loaded))
			accepted = true
		}
	}
	return accepted
}

func entriesOf(file []byte) []byte {
	return file[32+binary.LittleEndian.Uint32(file[12:]) : len(file)-12]
}

func FuzzLoad(f *testing.F) {
	f.Add(uint8(0), mixedFile(f))
	f.Add(uint8(3), entriesOf(mixedFile(f)))
	f.Fuzz(func(t *testing.T, count uint8, data []byte) { checkAnyInput(t, count, data) })
}

func TestLoadSurvivesRandomEdits(t *testing.T) {
	r, original := rand.New(rand.NewPCG(1, 2)), entriesOf(mixedFile(t))
	accepted, rounds := 0, dicttest.Size(5000)
	for range rounds {
		data := slices.Clone(original)
		for range 1 + r.IntN(3) {
			at, b := r.IntN(len(data)), byte(r.Uint32()>>r.IntN(32))
			data = slices.Replace(data, at, at+r.IntN(2), []byte{b}[:min(r.IntN(4), 1)]...)
		}
		if checkAnyInput(t, 3, data) {
			accepted++
		}
	}
	require.Greater(t, accepted, rounds/20)
	require.Less(t, accepted, rounds-rounds/20)
}
