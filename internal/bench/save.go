package main

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"io"
	"runtime"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/bench/measure"
)

func init() { tables["save"] = saveTable }

// saveTable has sizes of its own. The larger shows how Save and Load scale, and
// leaves out gob, which would take most of two minutes over it.
func saveTable(r *measure.Run) {
	t := &measure.Table{Title: "Save and Load, per entry"}
	saveRows(r, t, measure.Uint64s, 1, gobSaver, aviarySaver)
	saveRows(r, t, measure.UUIDs, 1, gobSaver, aviarySaver)
	if !r.Quick {
		saveRows(r, t, measure.Uint64s, 10, aviarySaver)
		saveRows(r, t, measure.UUIDs, 10, aviarySaver)
	}
	r.Print(t)
}

// A saver saves one table, and loads what it saved into a new one. The values
// are the keys' indexes, small numbers that gob writes in fewer bytes.
type saver struct {
	name string
	save func(io.Writer) error
	load func(io.Reader) (entries int, err error)
}

func gobSaver[K comparable](keys []K) saver {
	m := map[K]uint64{}
	for i, key := range keys {
		m[key] = uint64(i)
	}
	return saver{
		"gob, built-in",
		func(w io.Writer) error { return gob.NewEncoder(w).Encode(m) },
		func(r io.Reader) (int, error) {
			var loaded map[K]uint64 // gob presizes a nil map
			err := gob.NewDecoder(r).Decode(&loaded)
			return len(loaded), err
		},
	}
}

func aviarySaver[K comparable](keys []K) saver {
	m := cuckoo.New[K, uint64](0)
	for i, key := range keys {
		m.Insert(key, uint64(i))
	}
	return saver{
		"aviary, cuckoo.Map",
		func(w io.Writer) error { return aviary.Save(w, m) },
		func(r io.Reader) (int, error) {
			var loaded cuckoo.Map[K, uint64]
			err := aviary.Load(r, &loaded)
			return loaded.Len(), err
		},
	}
}

// saveRows works to and from memory, so that no disk is timed.
func saveRows[K comparable](r *measure.Run, t *measure.Table, keys measure.Keys[K], millions int, makers ...func([]K) saver) {
	n, suffix := millions*1_000_000, fmt.Sprintf(", %s, %d M", keys.Name, millions)
	if !r.Wanted("Save"+suffix) && !r.Wanted("Load"+suffix) {
		return
	}
	r.Logf("%s%s", t.Title, suffix)
	var contenders []saver
	var names []string
	for c, build := range makers {
		contenders = append(contenders, build(keys.Range(0, n)))
		names = append(names, contenders[c].name)
	}
	files := make([]bytes.Buffer, len(contenders))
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
