package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

const sample = "The wren's nest, THE 2nd\nCafé—ΚΟΥΚΟΙ हिन्दी 𐐀x_y\nthe wren’s end"

func wordsOf(text string) (words []string, err error) {
	err = readWords(iotest.OneByteReader(strings.NewReader(text)), func(word []byte) { words = append(words, string(word)) })
	return words, err
}

func inUTF16(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestEveryWayOfSavingGivesTheSameWords(t *testing.T) {
	want := strings.Fields("the wren's nest the 2nd café κουκοι हिन्दी 𐐨x y the wren's end")
	for _, text := range []string{sample, "\ufeff" + sample, strings.ReplaceAll(sample, "\n", "\r\n")} {
		for _, saved := range []string{text, inUTF16(text, binary.LittleEndian), inUTF16(text, binary.BigEndian)} {
			got, err := wordsOf(saved)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	}
}

func TestOnlyAnApostropheInsideAWordIsPartOfIt(t *testing.T) {
	for text, want := range map[string]string{
		"don't DON’T":              "don't don't",
		"rock'n'roll l’Été 90's":   "rock'n'roll l'été 90's",
		"'quoted' ‘it’s’ \"so\"":   "quoted it's so",
		"the wrens' nest, 'tis a'": "the wrens nest tis a",
		"a''b c'\nd e' 'f '":       "a b c d e f",
		"e\u0301's a'\u0301b":      "e\u0301's a b",
	} {
		got, err := wordsOf(text)
		require.NoError(t, err)
		require.Equal(t, strings.Fields(want), got)
	}
}

func TestOtherEncodingsAreNamed(t *testing.T) {
	for text, message := range map[string]string{
		"one\ncaf\xe9 au lait":          "line 2: byte 0xe9 is not UTF-8",
		"\xff\xfe\x00\x00a\x00\x00\x00": "UTF-32",
		"a\x00\x00\x00b\x00\x00\x00":    "UTF-32 without a byte-order mark",
		"some text\x00and more":         "a NUL character",
		"\xff\xfea\x00b":                "middle of a character",
		"\xff\xfe\x00\xd8a\x00":         "U+D800 is half of a character",
		"\x1f\x8b\x08":                  "compressed",
		"\x1b$B$3$s\x1b(B":              "ISO-2022",
	} {
		_, err := wordsOf(text)
		require.ErrorContains(t, err, message)
	}
}

func fileOf(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "text")
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func output(t *testing.T, top int, names ...string) string {
	var out strings.Builder
	require.NoError(t, run(&out, input{}, names, top))
	return out.String()
}

func TestTheCommonestComeFirstAndTiesInOrder(t *testing.T) {
	require.Regexp(t, `^7 words, 4 distinct\n\n +3  c\n +2  b\n +1  a\n\n.*\ncuckoo.StringMap .* kB\nbuilt-in map .* kB\n`,
		output(t, 3, fileOf(t, "d c b c"), fileOf(t, "c b a")))
	require.Equal(t, "0 words, 0 distinct\n", output(t, 20, fileOf(t, "")))
	require.Contains(t, output(t, 20, fileOf(t, strings.Repeat("é", 100_000))), " 1  "+strings.Repeat("é", 60)+"... (200000 bytes)\n")
}

func TestRatiosAreAgainstTheBuiltinMap(t *testing.T) {
	r := &result{words: 1}
	r.took[ours], r.took[builtin], r.bytes[ours], r.bytes[builtin] = 2, 5, 30, 40
	require.Contains(t, r.format(""), "at 2.50× the built-in map's speed, in 0.75× its memory")
	r.took[ours] = 0
	require.NotContains(t, r.format(""), "Inf")
}

func TestALongInputIsNotKept(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, word := range []string{"line", strings.Repeat("long", 1000)} {
		words := (shortBytes + 2*turnBytes) / len(word)
		c, held := dicttest.Held(func() *contest {
			c := newContest()
			require.NoError(t, readWords(strings.NewReader(strings.Repeat(word+" ", words)), c.add))
			return c
		})
		require.Less(t, held, 500_000)
		r, err := c.finish(1)
		require.NoError(t, err)
		require.Equal(t, []wordCount{{word, int64(words)}}, r.commonest)
	}
}

func TestMemoryIsEachTablesOwnWithItsText(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const words, length = 5000, 200
	c := newContest()
	for i := range words {
		c.add(fmt.Appendf(nil, "%0*d", length, i))
	}
	r, err := c.finish(words)
	require.NoError(t, err)
	for _, bytes := range r.bytes {
		require.Greater(t, bytes, int64((length+8)*words))
		require.Less(t, bytes, int64(2*length*words))
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	name := fileOf(t, "\xe9t\xe9")
	require.ErrorContains(t, run(io.Discard, input{}, []string{name}, 20), name+": line 1")
	require.ErrorContains(t, run(io.Discard, input{}, []string{filepath.Dir(name)}, 20), filepath.Dir(name))
	require.ErrorIs(t, run(io.Discard, input{}, []string{name + ".missing"}, 20), fs.ErrNotExist)
	require.ErrorContains(t, command([]string{"-top", "-1", name}, io.Discard), "-top is -1")
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "wordcount", main, "-top=-1", "-top=-1x")
}
