package main

import (
	"path"
	"strings"
)

// A contender says how to call one kind of table. The expressions may use m,
// key and value.
type contender struct {
	Name, Import, As, Type, Keys     string
	Insert, Lookup, Delete, All, Len string

	Key    string // if set, the driver is not generic: it maps this type to uint64
	Clones bool   // Insert copies the key
	Batch  bool   // the table has LookupBatch
}

var (
	builtin = contender{
		Name: "Builtin", Type: "map[K]V", Keys: "comparable",
		Insert: "m[key] = value", Lookup: "m[key]", Delete: "delete(m, key)", All: "m", Len: "len(m)",
	}
	cockroach = contender{
		Name: "Cockroach", Import: "github.com/cockroachdb/swiss", As: "cockroach", Type: "*cockroach.Map[K, V]", Keys: "comparable",
		Insert: "m.Put(key, value)", Lookup: "m.Get(key)", Delete: "m.Delete(key)", All: "m.All", Len: "m.Len()",
	}
	dolt = contender{
		Name: "Dolt", Import: "github.com/dolthub/swiss", As: "dolt", Type: "*dolt.Map[K, V]", Keys: "comparable",
		Insert: "m.Put(key, value)", Lookup: "m.Get(key)", Delete: "m.Delete(key)", All: doltAll, Len: "m.Count()",
	}
	intmap = contender{
		Name: "Intmap", Import: "github.com/kamstrup/intmap", Type: "*intmap.Map[K, V]", Keys: "intmap.IntKey",
		Insert: "m.Put(key, value)", Lookup: "m.Get(key)", Delete: "m.Del(key)", All: "m.All()", Len: "m.Len()",
	}
	backyardSet = contender{
		Name: "BackyardSet", Import: module + "backyard", Type: "*backyard.Set[K]", Keys: "~uint32 | ~uint64",
		Insert: "_, _ = m.Insert(key), value", Lookup: "d.value, m.Contains(key)", Delete: "m.Delete(key)", All: setAll, Len: "m.Len()",
	}
	cuckooSet = contender{
		Name: "CuckooSet", Import: module + "cuckoo", Type: "*cuckoo.Set[K]", Keys: "comparable",
		Insert: backyardSet.Insert, Lookup: backyardSet.Lookup, Delete: backyardSet.Delete, All: setAll, Len: "m.Len()",
	}
	cuckoo = ours("Cuckoo", "cuckoo", "Map")

	// A StringMap copies its keys for itself.
	stringMap = contender{
		Name: "StringMap", Import: cuckoo.Import, Type: "*cuckoo.StringMap[uint64]", Key: "string",
		Insert: cuckoo.Insert, Lookup: cuckoo.Lookup, Delete: cuckoo.Delete, All: cuckoo.All, Len: cuckoo.Len,
	}
)

var contenders = []contender{
	builtin, builtin.uint64s(), builtin.strings(),
	cockroach, cockroach.uint64s(), cockroach.strings(),
	dolt, dolt.uint64s(), dolt.strings(),
	intmap, intmap.uint64s(),

	cuckoo, cuckoo.uint64s().batched(), cuckoo.strings().batched(),
	stringMap.batched(),
	cuckooSet,
	ours("Classic", "cuckoo", "Classic"),
	ours("Deamortized", "deamortized", "Map"),
	ours("Backyard", "backyard", "Map"),
	backyardSet,
	ours("HICuckoo", "hicuckoo", "Map"),
	ours("Linear", "antipersist/linear", "Map"),
	ours("OpenAddr", "antipersist/openaddr", "Map").withoutDelete(),
	ours("Perfect", "antipersist/perfect", "Map"),
	ours("Twoway", "twoway", "Map"),
	ours("Orient", "orient", "Map"),
}

const module = "github.com/aviary/aviary/"

// doltAll adapts Iter, whose callback returns true to stop.
const doltAll = "func(yield func(K, V) bool) { m.Iter(func(k K, v V) bool { return !yield(k, v) }) }"

// setAll gives each key of a set a value.
const setAll = "func(yield func(K, V) bool) { m.All()(func(k K) bool { return yield(k, d.value) }) }"

func ours(name, pkg, typ string) contender {
	return contender{
		Name: name, Import: module + pkg, Type: "*" + path.Base(pkg) + "." + typ + "[K, V]", Keys: "comparable",
		Insert: "m.Insert(key, value)", Lookup: "m.Lookup(key)", Delete: "m.Delete(key)", All: "m.All()", Len: "m.Len()",
	}
}

// keyed returns c for one type of key and uint64 values.
func (c contender) keyed(suffix, key string) contender {
	types := strings.NewReplacer("K", key, "V", "uint64")
	c.Name, c.Key, c.Type, c.All = c.Name+suffix, key, types.Replace(c.Type), types.Replace(c.All)
	return c
}

func (c contender) uint64s() contender { return c.keyed("Uint64s", "uint64") }

// strings returns c for string keys that the table owns, as it must if they are
// cut from a buffer.
func (c contender) strings() contender {
	c.Insert, c.Clones = "key = strings.Clone(key)\n"+c.Insert, true
	return c.keyed("Strings", "string")
}

func (c contender) batched() contender {
	c.Batch = true
	return c
}

func (c contender) withoutDelete() contender {
	c.Delete = ""
	return c
}
