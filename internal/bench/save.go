package main

import (
	"bytes"
	"encoding/gob"
	"io"
	"runtime"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/bench/measure"
)

func init() { tables["save"] = saveTable }

// saveTable has sizes of its own. Its rows are named "Save, uint64, 1 M" and so
// on, each followed by the memory allocated.
func saveTable(r *measure.Run) {
	t := &measure.Table{Title: "Save and Load, an entry"}
	saveRows(r, t, measure.Uint64s, 1_000_000, "1 M")
	saveRows(r, t, measure.Strings, 1_000_000, "1 M")
	if !r.Quick {
		saveRows(r, t, measure.Uint64s, 10_000_000, "10 M")
		saveRows(r, t, measure.Strings, 10_000_000, "10 M")
	}
	r.Print(t)
}

// A saver saves one table, and loads what it saved into a new one.
type saver struct {
	save func(io.Writer) error
	load func(io.Reader) (entries int, err error)
}

// savers returns gob on a built-in map and aviary on a cuckoo.Map. The values
// are small numbers, which gob writes in fewer bytes.
func savers[K comparable](keys []K) []saver {
	builtin, ours := map[K]uint64{}, cuckoo.New[K, uint64](0)
	for i, key := range keys {
		builtin[key] = uint64(i)
		ours.Insert(key, uint64(i))
	}
	return []saver{{
		func(w io.Writer) error { return gob.NewEncoder(w).Encode(builtin) },
		func(r io.Reader) (int, error) {
			var m map[K]uint64 // gob presizes a nil map
			err := gob.NewDecoder(r).Decode(&m)
			return len(m), err
		},
	}, {
		func(w io.Writer) error { return aviary.Save(w, ours) },
		func(r io.Reader) (int, error) {
			var m cuckoo.Map[K, uint64]
			err := aviary.Load(r, &m)
			return m.Len(), err
		},
	}}
}

// saveRows works to and from memory, so that no disk is timed.
func saveRows[K comparable](r *measure.Run, t *measure.Table, keys measure.Keys[K], n int, size string) {
	suffix := ", " + keys.Name + ", " + size
	if !r.Wanted("Save"+suffix) && !r.Wanted("Load"+suffix) {
		return
	}
	r.Logf("%s%s", t.Title, suffix)
	names := []string{"gob, built-in", "aviary, cuckoo.Map"}
	contenders, files := savers(keys.Range(0, n)), make([]bytes.Buffer, len(names))
	succeed := func(err error) {
		if err != nil {
			panic(err)
		}
	}
	row := func(name, memory string, per float64, op func(c int)) {
		if !r.Wanted(name + suffix) {
			return
		}
		allocated := make([]float64, len(names))
		t.Add(name+suffix, measure.Nanoseconds, n, names, r.Interleave(len(names), func(c int) float64 {
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			took := measure.Time(n, func() { op(c) })
			runtime.ReadMemStats(&after)
			allocated[c] = float64(after.TotalAlloc-before.TotalAlloc) / per
			return took
		}))
		t.Add(name+suffix+": "+memory, measure.Amount, n, names, allocated)
	}

	var fileBytes []float64
	for c := range contenders {
		succeed(contenders[c].save(&files[c]))
		fileBytes = append(fileBytes, float64(files[c].Len())/float64(n))
	}
	row("Save", "kB allocated in all", 1000, func(c int) {
		files[c].Reset()
		succeed(contenders[c].save(&files[c]))
	})
	row("Load", "bytes allocated", float64(n), func(c int) {
		entries, err := contenders[c].load(bytes.NewReader(files[c].Bytes()))
		succeed(err)
		measure.Expect("entries loaded", entries, n)
	})
	t.Add("Bytes in the file"+suffix, measure.Amount, n, names, fileBytes)
}
