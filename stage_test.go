package aviary_test

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/everytable"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

// A large file goes into an empty table as it is read.
const large = 9000

func TestALargeLoadIsAllOrNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, kind := range everytable.Kinds {
		results := kind.New().Fill(0, large).MethodByName("GobEncode").Call(nil)
		file := results[0].Bytes()
		damaged := slices.Clone(file)
		damaged[len(file)-20] ^= 1

		emptied := kind.New().Fill(0, 1)
		emptied.MethodByName("Clear").Call(nil)
		for _, table := range []everytable.Table{kind.New(), {Value: reflect.New(kind.Type())}, emptied} {
			shared := everytable.Table{Value: reflect.New(kind.Type())}
			shared.Elem().Set(table.Elem())
			state := func() string { return fmt.Sprint(table.MethodByName("Stats").Call(nil)[0], table.Elem().IsZero()) }
			before, decoder := state(), table.Interface().(interface{ GobDecode([]byte) error })
			for _, bad := range [][]byte{damaged, file[:len(file)-1], append(slices.Clip(file), 0)} {
				require.Error(t, decoder.GobDecode(bad))
				require.Equal(t, before, state(), kind.Type())
				require.NoError(t, table.Holds(0, 0), kind.Type())
			}
			require.NoError(t, decoder.GobDecode(file))
			require.NoError(t, table.Fill(large, large+300).Holds(0, large+300), kind.Type())
			if !shared.Elem().IsZero() {
				require.NoError(t, shared.Holds(0, large+300), kind.Type())
			}
		}
	}
}

// footprint returns what loading a file into a table allocates in all, which bounds the peak, over
// what the table then holds.
func footprint[K comparable](t *testing.T, file []byte, open func() aviary.Dictionary[K, int]) float64 {
	var allocated int
	_, held := dicttest.Held(func() (d aviary.Dictionary[K, int]) {
		allocated = dicttest.Allocated(func() {
			d = open()
			require.NoError(t, aviary.Load(struct{ io.Reader }{bytes.NewReader(file)}, d))
		})
		return d
	})
	runtime.KeepAlive(file)
	require.GreaterOrEqual(t, allocated, held)
	return float64(allocated) / float64(held)
}

func TestLoadingAnEmptyTableTakesLittleMoreThanItsMemory(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 300_000
	numbers, texts := &list[int, int]{}, &list[string, int]{}
	for i := range n {
		numbers.Insert(int(dicttest.Key(i)), 1)
		texts.Insert("order-"+strconv.Itoa(i), 1)
	}
	type table = aviary.Dictionary[int, int]
	file := saved(t, numbers)
	for name, open := range map[string]func() table{
		"cuckoo":      func() table { return new(cuckoo.Map[int, int]) },
		"presized":    func() table { return cuckoo.New[int, int](n) },
		"concurrent":  func() table { return concurrent.New[int, int](0) },
		"deamortized": func() table { return deamortized.New[int, int](0) },
		"backyard":    func() table { return backyard.New[int, int](0) },
		"linear":      func() table { return linear.New[int, int](0) },
		"hicuckoo":    func() table { return hicuckoo.New[int, int](0) },
	} {
		ratio := footprint(t, file, open)
		t.Logf("%s: %.2f", name, ratio)
		require.Less(t, ratio, 1.3, name)
	}
	ratio := footprint(t, saved(t, texts), func() aviary.Dictionary[string, int] { return cuckoo.NewStringMap[int](0) })
	t.Logf("StringMap: %.2f", ratio)
	require.Less(t, ratio, 1.3)
}

func TestALargeLoadLeavesNoHistory(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, distinct := range []int{large, 100} {
		entries := &list[int, int]{}
		for i := range large {
			entries.Insert(i%distinct, i%distinct)
		}
		file := saved(t, entries)
		a, _ := linear.NewWith[int, int](linear.Config[int]{Seed: hashfn.SeedOf(1)})
		x, _ := hicuckoo.NewWith[int, int](hicuckoo.Config[int]{Seed: hashfn.SeedOf(1)})
		b, y := a.Clone(), x.Clone()
		aviary.Copy(b, entries)
		aviary.Copy(y, entries)
		require.NoError(t, aviary.Load(bytes.NewReader(file), a))
		require.NoError(t, aviary.Load(bytes.NewReader(file), x))
		require.True(t, bytes.Equal(hitest.Dump(a), hitest.Dump(b)))
		require.True(t, bytes.Equal(hitest.Dump(x), hitest.Dump(y)))
	}
}

func TestALargeLoadKeepsWhatOthersWriteMeanwhile(t *testing.T) {
	dicttest.SkipIfChecked(t)
	file := saved(t, mapOf(squares(0, large)))
	for _, m := range []*concurrent.Map[int, int]{{}, concurrent.New[int, int](0)} {
		r := bytes.NewReader(file)
		require.NoError(t, aviary.Load(readerFunc(func(p []byte) (int, error) {
			if r.Len() < len(file)/2 {
				require.False(t, m.Contains(0) || m.Contains(large-1))
				m.Insert(-1, 1)
			}
			return r.Read(p[:min(len(p), 1000)])
		}), m))
		require.True(t, aviary.Equal(m, mapOf(squares(-1, large))))
	}
}

func TestAPausedLoopSurvivesALargeLoad(t *testing.T) {
	dicttest.SkipIfChecked(t)
	file := saved(t, mapOf(squares(0, large)))
	for _, d := range []aviary.Dictionary[int, int]{
		cuckoo.New[int, int](0), concurrent.New[int, int](0), deamortized.New[int, int](0),
		backyard.New[int, int](0), linear.New[int, int](0), hicuckoo.New[int, int](0),
	} {
		d.Insert(-1, 1)
		next, stop := iter.Pull2(d.All())
		next()
		d.Delete(-1)
		require.NoError(t, aviary.Load(bytes.NewReader(file), d))
		next()
		stop()
		require.True(t, aviary.Equal(d, mapOf(squares(0, large))), "%T", d)
	}
}
