package frozen

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// rightOrFails checks that m gives no wrong answer for the keys of want, or for others. It returns
// the errors.
func rightOrFails[V any](t *testing.T, m *Map[string, V], want map[string]V, keys []string) (errs []error) {
	for _, key := range keys {
		value, ok, err := m.Lookup(key)
		wanted, present := want[key]
		if err != nil {
			errs, present, wanted = append(errs, err), false, *new(V)
		}
		if ok != present || !reflect.DeepEqual(value, wanted) {
			t.Errorf("Lookup(%q) = %v, %t, %v", key, value, ok, err)
		}
	}
	n := 0
	if err := m.Range(func(key string, value V) bool {
		if wanted, present := want[key]; !present || !reflect.DeepEqual(value, wanted) {
			t.Errorf("Range yields %q, %v", key, value)
		}
		n++
		return true
	}); err != nil {
		errs = append(errs, err)
	} else if n != len(want) {
		t.Errorf("Range yields %d entries, and no error", n)
	}
	return errs
}

// A small file has every part: several buckets, and two of overflow.
const small = 64

var queries = keysOf(tableOfN(small+16, mixed, square))

func TestEveryChangedByteIsNoticed(t *testing.T) {
	changeEveryByte(t, tableOfN(small, mixed, square))
	changeEveryByte(t, crowded(t))
	changeEveryByte(t, tableOfN(small/4, mixed, accountOf))
}

// crowded returns a table with a key in its second bucket, and with no overflow, so that probe
// settles a miss.
func crowded(t *testing.T) map[string]uint64 {
	want := tableOfN(48, id, square)
	data := written(t, want)
	m, err := FromBytes[string, uint64](data)
	require.NoError(t, err)
	require.Zero(t, m.table().overflowed)
	require.True(t, slices.ContainsFunc(queries, func(key string) bool {
		hash := xxh3.HashString(key)
		first, _ := m.table().bucketsOf(hash)
		_, present := want[key]
		return present && (*bucket)(data[m.table().bucketsAt+first*lineBytes:]).match(tagOf(hash)) == 0
	}))
	return want
}

func changeEveryByte[V any](t *testing.T, want map[string]V) {
	data := written(t, want)
	for i := range data {
		changes := []byte{1 << (i % 8), 0xff, data[i]}
		if testing.Short() {
			changes = changes[:1]
		}
		for _, change := range changes {
			data[i] ^= change
			if m, err := FromBytes[string, V](data); err != nil {
				require.Equal(t, map[bool]error{true: aviary.ErrFormat, false: aviary.ErrCorrupt}[i < 4], cause(t, err), "byte %d", i)
			} else if change != 0 {
				for _, err := range append(rightOrFails(t, m, want, queries), m.Verify()) {
					if !errors.Is(err, aviary.ErrCorrupt) {
						t.Fatalf("byte %d: %v", i, err)
					}
				}
			}
			require.False(t, t.Failed(), "byte %d", i)
			data[i] ^= change
		}
	}
}

func TestEveryTruncationIsNoticed(t *testing.T) {
	data := written(t, tableOfN(small, mixed, square))
	for n := range len(data) {
		_, err := FromBytes[string, uint64](data[:n:n])
		require.Equal(t, aviary.ErrTruncated, cause(t, err))
		require.Equal(t, []bool{n == 0, n > 0}, []bool{errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF)})
	}
	_, err := FromBytes[string, uint64](append(data, '\n'))
	require.Equal(t, aviary.ErrCorrupt, cause(t, err))
}

// A value may hold what looks like a record, and a damaged offset may lead to it.
func TestARecordIsGoodOnlyInItsPlace(t *testing.T) {
	want := tableOfN(small/2, func(i int) string { return id(10 + i) }, square)
	data, other := written(t, want), written(t, tableOfN(small/2, func(i int) string { return id(10 + i) }, func(i int) uint64 { return 1 }))
	m, err := FromBytes[string, uint64](data)
	require.NoError(t, err)
	records, size := data[m.table().recordsAt:], 1+len(id(10))+8+checkBytes
	for _, change := range []func(){
		func() { copy(records, records[size:2*size]) },
		func() { copy(records, other[m.table().recordsAt:]) },
		func() { copy(data[m.table().bucketsAt:], data[m.table().bucketsAt+lineBytes:][:lineBytes]) },
	} {
		before := bytes.Clone(data)
		change()
		require.NotEmpty(t, rightOrFails(t, m, want, keysOf(want)))
		copy(data, before)
	}
}

func TestAFileMayBeCutShortOrChangedWhileItIsOpen(t *testing.T) {
	want := tableOfN(small, mixed, func(i int) [12]uint64 { return [12]uint64{11: uint64(i)} }) // three pages
	data, stride := written(t, want), 41
	if testing.Short() {
		stride = 397
	} else if dicttest.Large() >= 1_000_000 { // -long
		stride = 1
	}
	for way, open := range openers[string, [12]uint64]() {
		name := onDisk(t, data)
		m, err := open(name)
		require.NoError(t, err)
		f, err := os.OpenFile(name, os.O_WRONLY, 0)
		require.NoError(t, err)
		for i := 0; i < len(data); i += stride {
			_, err := f.WriteAt([]byte{^data[i]}, int64(i))
			rightOrFails(t, m, want, queries)
			require.Error(t, m.Verify(), "%s, byte %d", way, i)
			_, again := f.WriteAt(data[i:i+1], int64(i))
			require.NoError(t, errors.Join(err, again))
		}
		require.NoError(t, m.Verify())
		for n := len(data) - 1; n >= 0; n -= min(stride, max(n, 1)) {
			require.NoError(t, f.Truncate(int64(n)))
			for _, err := range append(rightOrFails(t, m, want, queries), m.Verify()) {
				if !errors.Is(err, aviary.ErrTruncated) && !errors.Is(err, aviary.ErrCorrupt) && n >= len("\x89AVF") || err == nil {
					t.Fatalf("%s, %d bytes: %v", way, n, err)
				}
			}
		}
		_, _, err = m.Lookup(id(1))
		require.ErrorIs(t, err, aviary.ErrTruncated)
		require.ErrorContains(t, err, name)
		require.NoError(t, errors.Join(m.Close(), f.Close()))
	}
}

// whileReading calls act once several goroutines are reading m, and returns their errors.
func whileReading[V any](t *testing.T, m *Map[string, V], want map[string]V, act func()) (errs []error) {
	var started, readers sync.WaitGroup
	var done atomic.Bool
	var mu sync.Mutex
	for range 3 {
		started.Add(1)
		readers.Go(func() {
			started.Done()
			for last := false; !last; runtime.Gosched() {
				last = done.Load()
				mine := rightOrFails(t, m, want, queries)
				mu.Lock()
				errs = append(errs, mine...)
				mu.Unlock()
			}
		})
	}
	started.Wait()
	act()
	done.Store(true)
	readers.Wait()
	return errs
}

func TestAFileMayBeOverwrittenBesideReaders(t *testing.T) {
	want := tableOfN(small, id, square)
	files := [][]byte{written(t, tableOfN(small, id, func(i int) uint64 { return ^uint64(i) })), written(t, want)}
	for _, open := range openers[string, uint64]() {
		name := onDisk(t, files[1])
		m, err := open(name)
		require.NoError(t, err)
		f, err := os.OpenFile(name, os.O_WRONLY, 0)
		require.NoError(t, err)
		require.NotEmpty(t, whileReading(t, m, want, func() {
			for i := range 2001 {
				if i%100 == 99 {
					require.NoError(t, f.Truncate(0))
				}
				_, err := f.WriteAt(files[i%2], 0)
				require.NoError(t, err)
			}
		}))
		require.ErrorContains(t, m.Verify(), "overwritten")
		require.NoError(t, errors.Join(m.Close(), f.Close()))
	}
}

func TestAFileThatIsReplacedIsStillRead(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be replaced")
	}
	want := tableOfN(small, mixed, accountOf)
	for _, open := range openers[string, account]() {
		name := onDisk(t, written(t, want))
		m, err := open(name)
		require.NoError(t, err)
		require.Empty(t, whileReading(t, m, want, func() {
			require.NoError(t, WriteFile(name, maps.All(tableOfN(3, id, accountOf))))
			require.NoError(t, os.Remove(name))
		}))
		require.NoError(t, errors.Join(m.Verify(), m.Close()))
	}
}

func TestCloseMayRaceWithReaders(t *testing.T) {
	want := tableOfN(small, id, square)
	name := onDisk(t, written(t, want))
	for _, open := range openers[string, uint64]() {
		for range 100 {
			m, err := open(name)
			require.NoError(t, err)
			errs := whileReading(t, m, want, func() { require.NoError(t, m.Close()) })
			require.NotEmpty(t, errs)
			for _, err := range errs {
				if !errors.Is(err, os.ErrClosed) {
					t.Fatal(err)
				}
			}
		}
	}
}

func TestOtherFilesAreToldApartByName(t *testing.T) {
	var m cuckoo.Map[string, uint64]
	var saved bytes.Buffer
	require.NoError(t, aviary.Save(&saved, &m))
	data := written(t, tableOfN(3, id, square))
	require.ErrorContains(t, aviary.LoadFile(onDisk(t, data), &m), "frozen.Open reads")

	newer := bytes.Clone(data)
	newer[8]++
	h, _ := decodeHeader((*[lineBytes]byte)(newer))
	h.seal(newer[:lineBytes], 0)

	for _, c := range []struct {
		name, says string
		cause      error
	}{
		{onDisk(t, saved.Bytes()), "aviary.LoadFile reads it", aviary.ErrFormat},
		{onDisk(t, []byte("wren,15\n")), `it begins "wren,15\n"`, aviary.ErrFormat},
		{t.TempDir(), "it is a directory", aviary.ErrFormat},
		{onDisk(t, nil), "the file is empty", aviary.ErrTruncated},
		{onDisk(t, []byte(strings.ReplaceAll(string(data), "\r\n", "\n"))), "line endings", aviary.ErrCorrupt},
		{onDisk(t, newer), "version 2", aviary.ErrVersion},
	} {
		for _, open := range openers[string, uint64]() {
			m, err := open(c.name)
			require.Nil(t, m)
			require.Equal(t, c.cause, cause(t, err))
			require.ErrorContains(t, err, c.says)
			require.ErrorContains(t, err, c.name)
		}
	}
	_, err := Open[string, uint64](filepath.Join(t.TempDir(), "none"))
	require.True(t, os.IsNotExist(err))
}

// An emulator may report a fault as it would a nil pointer.
func TestAFaultNeedsNoAddressAndOtherPanicsPass(t *testing.T) {
	var s source
	var missing []error
	require.ErrorIs(t, s.guard(func() error { return *unsafe.SliceData(missing) }), aviary.ErrTruncated)
	require.Panics(t, func() { s.guard(func() error { return missing[0] }) })
	require.PanicsWithValue(t, "other", func() { s.guard(func() error { panic("other") }) })
}
