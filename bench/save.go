package main

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"io"
	"runtime"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
)

func init() { tables["save"] = saveTable }

// saveTable has sizes of its own. The larger shows how Save and Load scale, and
// leaves out gob, which would take most of two minutes over it.
func saveTable(r *measure.Run) {
	t := &measure.Table{Title: "Save and Load, per entry"}
	index := func(i int) uint64 { return uint64(i) } // small numbers, which gob writes in fewer bytes
	saveRows(r, t, measure.Uint64s, index, 1, gobSaver, aviarySaver)
	saveRows(r, t, measure.UUIDs, index, 1, gobSaver, aviarySaver)
	saveRows(r, t, measure.IDs.Named("records"), customerOf, 0.2, gobSaver, aviarySaver)
	if !r.Quick {
		saveRows(r, t, measure.Uint64s, index, 10, aviarySaver)
		saveRows(r, t, measure.UUIDs, index, 10, aviarySaver)
	}
	r.Print(t)
}

// A saver saves one table, and loads what it saved into a new one.
type saver struct {
	name string
	save func(io.Writer) error
	load func(io.Reader) (entries int, err error)
}

func gobSaver[K comparable, V any](keys []K, value func(int) V) saver {
	m := map[K]V{}
	for i, key := range keys {
		m[key] = value(i)
	}
	return saver{
		"gob, built-in",
		func(w io.Writer) error { return gob.NewEncoder(w).Encode(m) },
		func(r io.Reader) (int, error) {
			var loaded map[K]V // gob presizes a nil map
			err := gob.NewDecoder(r).Decode(&loaded)
			return len(loaded), err
		},
	}
}

func aviarySaver[K comparable, V any](keys []K, value func(int) V) saver {
	m := cuckoo.New[K, V](0)
	for i, key := range keys {
		m.Insert(key, value(i))
	}
	return saver{
		"aviary, cuckoo.Map",
		func(w io.Writer) error { return aviary.Save(w, m) },
		func(r io.Reader) (int, error) {
			var loaded cuckoo.Map[K, V]
			err := aviary.Load(r, &loaded)
			return loaded.Len(), err
		},
	}
}

// saveRows works to and from memory, so that no disk is timed.
func saveRows[K comparable, V any](r *measure.Run, t *measure.Table, keys measure.Keys[K], value func(int) V, millions float64, makers ...func([]K, func(int) V) saver) {
	n, suffix := int(millions*1e6), fmt.Sprintf(", %s, %v M", keys.Name, millions)
	if !r.Wanted("Save"+suffix) && !r.Wanted("Load"+suffix) {
		return
	}
	r.Logf("%s%s", t.Title, suffix)
	var contenders []saver
	var names []string
	for c, build := range makers {
		contenders = append(contenders, build(keys.Range(0, n), value))
		names = append(names, contenders[c].name)
	}
	files := make([]bytes.Buffer, len(contenders))
	row := func(name, memory string, per float64, op func(c int)) {
		if !r.Wanted(name + suffix) {
			return
		}
		bytes := make([]float64, len(names))
		t.Add(name+suffix, measure.Nanoseconds, n, names, r.Interleave(len(names), func(c int) (took float64) {
			runtime.GC()
			bytes[c] = allocated(func() { took = measure.Time(n, func() { op(c) }) }) / per
			return took
		}))
		t.Add(name+suffix+": "+memory, measure.Amount, n, names, bytes)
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
