package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/pagecache"
	"github.com/aviary/aviary/frozen"
)

func init() { tables["frozen"] = frozenTable }

// The peers stop at this size, since they take minutes to write a larger file.
const largestPeer = 1_500_000

// frozenTables are those that one run of each size adds to.
type frozenTables struct{ lookups, peers, files measure.Table }

func frozenTable(r *measure.Run) {
	switch {
	case r.ExactSizes:
	case r.Quick:
		r = r.WithSizes([]int{30_000, 200_000})
	default:
		r = r.WithSizes(measure.LogSizes(30_000, 10_000_000, 4))
	}
	var t frozenTables
	t.lookups.Title = fmt.Sprint("Frozen tables, warm, at sizes ", r.Sizes)
	t.peers.Title = fmt.Sprintf("The same, up to %d entries, beside other files", largestPeer)
	t.files.Title = "Opening and writing"
	for _, keys := range []measure.Keys[string]{measure.IDs, measure.UUIDs, measure.URLs, measure.Identifiers} {
		opened, count := keys.Open()
		for _, n := range r.Sizes {
			if n <= count-count/10 && r.Wanted("Lookup hit, "+keys.Name) {
				r.Logf("Frozen: %s, %d entries", keys.Name, n)
				t.compare(r, opened, n)
			}
		}
	}
	if !r.Quick && r.Wanted("Write") {
		t.write(1)
		t.write(30)
	}
	r.Print(&t.lookups)
	r.Print(&t.peers)
	r.Print(&t.files)
}

func (t *frozenTables) compare(r *measure.Run, keys measure.Keys[string], n int) {
	dir := must(os.MkdirTemp("", "aviary-bench"))
	defer os.RemoveAll(dir)
	makers := []storeMaker{builtinStore, frozenStore, boltStore, pogrebStore, vellumStore}
	if n > largestPeer || !r.Wanted("peers") {
		makers = makers[:2]
	}
	present, hits := keys.Range(0, n), keys.Sample(n)
	var stores []store
	var names []string
	var fileBytes []float64
	for c, build := range makers {
		path := filepath.Join(dir, strconv.Itoa(c))
		stores = append(stores, build(path, present))
		names, fileBytes = append(names, stores[c].name), append(fileBytes, sizeOf(path)/float64(n))
	}
	t.lookUp(r, "Lookup hit, "+keys.Name, n, names, stores, hits, 1)
	t.lookUp(r, "Lookup miss, "+keys.Name, n, names, stores, keys.Absent(n), 0)
	if len(stores) > 2 {
		t.peers.Add("Bytes per entry in the file, "+keys.Name, measure.Amount, n, names[1:], fileBytes[1:])
	}

	encoded := 0
	for _, key := range present {
		encoded += len(binary.AppendUvarint(nil, uint64(len(key)))) + len(key) + 8
	}
	t.amount("Bytes per entry beyond the key and value", n, fileBytes[1]-float64(encoded)/float64(n))
	t.amount("Allocations in 2^20 lookups", n, measure.Allocations(func() { stores[1].find(hits) }))
	for _, s := range stores {
		succeed(s.close())
	}
	t.open(filepath.Join(dir, "1"), n, hits[:20])
}

// lookUp takes a different quarter of the queries in each round, since the peers are slow.
func (t *frozenTables) lookUp(r *measure.Run, row string, n int, names []string, stores []store, queries []string, share int) {
	const part = measure.Queries / 4
	rounds := make([]int, len(stores))
	runtime.GC()
	times := r.Interleave(len(stores), func(c int) float64 {
		some := queries[rounds[c]%4*part:][:part]
		rounds[c]++
		return measure.Time(part, func() {
			hits, _ := stores[c].find(some)
			measure.Expect("keys found by "+names[c], hits, share*part)
		})
	})
	t.lookups.Add(row, measure.Nanoseconds, n, names[:2], times)
	if len(stores) > 2 {
		t.peers.Add(row, measure.Nanoseconds, n, names[1:], times[1:])
	}
}

func (t *frozenTables) amount(row string, n int, figure float64) {
	t.files.Add(row, measure.Amount, n, []string{"frozen"}, []float64{figure})
}

// open measures an Open and a first Lookup for each of some keys, and reports the worst.
func (t *frozenTables) open(path string, n int, keys []string) {
	var pages, bytes, times []float64
	for _, key := range keys {
		first := func() {
			m := must(frozen.Open[string, uint64](path))
			if _, ok, err := m.Lookup(key); !ok {
				panic(fmt.Sprint("a key is missing: ", err))
			}
			succeed(m.Close())
		}
		if read, err := pagecache.Reads(path, first); !errors.Is(err, errors.ErrUnsupported) {
			pages = append(pages, float64(must(read, err)))
		}
		bytes, times = append(bytes, allocated(first)), append(times, measure.Time(1, first))
	}
	if pages != nil {
		t.amount("Open and a Lookup, cold: most pages read", n, slices.Max(pages))
	}
	t.amount("Open and a Lookup: most bytes allocated", n, slices.Max(bytes))
	t.files.Add("Open, a Lookup and Close, warm", measure.Nanoseconds, n, []string{"frozen"}, []float64{measure.Quantile(times, 0.5)})
}

// write makes its keys as it goes, in one buffer, and writes to no disk.
func (t *frozenTables) write(millions int) {
	n, size, took := millions*1_000_000, byteCounter(0), 0.0
	bytes := allocated(func() {
		took = measure.Time(n, func() {
			succeed(frozen.Write(&size, func(yield func([16]byte, uint64) bool) {
				var key [16]byte
				for i := 0; i < n && yield(key, uint64(i)); i++ {
					strconv.AppendInt(append(key[:0], "order-"...), int64(i), 10)
				}
			}))
		})
	})
	row := fmt.Sprintf("Write, %d M entries", millions)
	t.files.Add(row, measure.Nanoseconds, n, []string{"frozen"}, []float64{took})
	t.amount(row+": bytes allocated per entry, beyond the file's size", n, (bytes-float64(size))/float64(n))
}

type byteCounter int

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

// allocated returns the bytes that f allocates.
func allocated(f func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

// sizeOf returns the bytes in a file or a directory, or 0 if there is none.
func sizeOf(path string) (bytes float64) {
	filepath.WalkDir(path, func(_ string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() {
			bytes += float64(must(d.Info()).Size())
		}
		return nil
	})
	return bytes
}
