package main

import (
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"unsafe"

	"github.com/akrylysov/pogreb"
	"github.com/blevesearch/vellum"
	"go.etcd.io/bbolt"

	"github.com/aviary/aviary/frozen"
)

// A store is a table from each of some keys to its index, ready to be read.
type store struct {
	name  string
	find  func(queries []string) (hits int, sum uint64)
	close func() error
}

// A storeMaker keeps its files at a path, which it may make a directory. Each peer is read in
// its quickest way, and is given the bytes of a query with no copy.
type storeMaker func(path string, keys []string) store

func bytesOf(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

func builtinStore(_ string, keys []string) store {
	m := map[string]uint64{}
	for i, key := range keys {
		m[strings.Clone(key)] = uint64(i)
	}
	return store{"built-in", func(queries []string) (hits int, sum uint64) {
		for _, key := range queries {
			if v, ok := m[key]; ok {
				hits, sum = hits+1, sum+v
			}
		}
		return hits, sum
	}, func() error { return nil }}
}

func frozenStore(path string, keys []string) store {
	succeed(frozen.WriteFile(path, func(yield func(string, uint64) bool) {
		for i := 0; i < len(keys) && yield(keys[i], uint64(i)); i++ {
		}
	}))
	m := must(frozen.Open[string, uint64](path))
	return store{"frozen", func(queries []string) (hits int, sum uint64) {
		for _, key := range queries {
			v, ok, err := m.Lookup(key)
			if succeed(err); ok {
				hits, sum = hits+1, sum+v
			}
		}
		return hits, sum
	}, m.Close}
}

// ascending returns the indexes of the keys in their order.
func ascending(keys []string) []int {
	order := make([]int, len(keys))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return strings.Compare(keys[a], keys[b]) })
	return order
}

// boltStore fills every page, and makes all its lookups in one transaction.
func boltStore(path string, keys []string) store {
	db, name := must(bbolt.Open(path, 0o600, nil)), []byte("table")
	succeed(db.Update(func(tx *bbolt.Tx) error {
		b := must(tx.CreateBucket(name))
		b.FillPercent = 1
		for _, i := range ascending(keys) {
			succeed(b.Put(bytesOf(keys[i]), binary.LittleEndian.AppendUint64(nil, uint64(i))))
		}
		return nil
	}))
	var used int64
	succeed(db.View(func(tx *bbolt.Tx) error { used = tx.Size(); return nil }))
	succeed(db.Close())
	succeed(os.Truncate(path, used)) // it grows its file in large steps

	db = must(bbolt.Open(path, 0o600, &bbolt.Options{ReadOnly: true}))
	tx := must(db.Begin(false))
	b := tx.Bucket(name)
	return store{"bbolt", func(queries []string) (hits int, sum uint64) {
		for _, key := range queries {
			if v := b.Get(bytesOf(key)); v != nil {
				hits, sum = hits+1, sum+binary.LittleEndian.Uint64(v)
			}
		}
		return hits, sum
	}, func() error { succeed(tx.Rollback()); return db.Close() }}
}

func pogrebStore(path string, keys []string) store {
	db := must(pogreb.Open(path, nil))
	for i, key := range keys {
		succeed(db.Put(bytesOf(key), binary.LittleEndian.AppendUint64(nil, uint64(i))))
	}
	succeed(db.Sync())
	return store{"pogreb", func(queries []string) (hits int, sum uint64) {
		for _, key := range queries {
			if v := must(db.Get(bytesOf(key))); v != nil {
				hits, sum = hits+1, sum+binary.LittleEndian.Uint64(v)
			}
		}
		return hits, sum
	}, db.Close}
}

func vellumStore(path string, keys []string) store {
	f := must(os.Create(path))
	builder := must(vellum.New(f, nil))
	for _, i := range ascending(keys) {
		succeed(builder.Insert(bytesOf(keys[i]), uint64(i)))
	}
	succeed(builder.Close())
	succeed(f.Close())
	fst := must(vellum.Open(path))
	reader := must(fst.Reader())
	return store{"vellum", func(queries []string) (hits int, sum uint64) {
		for _, key := range queries {
			v, ok, err := reader.Get(bytesOf(key))
			if succeed(err); ok {
				hits, sum = hits+1, sum+v
			}
		}
		return hits, sum
	}, fst.Close}
}
