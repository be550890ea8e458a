package main

import "path"

// A contender says how to call one kind of table. The expressions may use m,
// key and value.
type contender struct {
	Name, Import, Type, Keys         string
	Insert, Lookup, Delete, All, Len string
}

var contenders = []contender{
	{"Builtin", "", "map[K]V", "comparable",
		"m[key] = value", "m[key]", "delete(m, key)", "m", "len(m)"},
	{"Cockroach", "github.com/cockroachdb/swiss", "*swiss.Map[K, V]", "comparable",
		"m.Put(key, value)", "m.Get(key)", "m.Delete(key)", "m.All", "m.Len()"},
	{"Dolt", "github.com/dolthub/swiss", "*swiss.Map[K, V]", "comparable",
		"m.Put(key, value)", "m.Get(key)", "m.Delete(key)", doltAll, "m.Count()"},
	{"Intmap", "github.com/kamstrup/intmap", "*intmap.Map[K, V]", "intmap.IntKey",
		"m.Put(key, value)", "m.Get(key)", "m.Del(key)", "m.All()", "m.Len()"},

	ours("Cuckoo", "cuckoo", "Map"),
	ours("Classic", "cuckoo", "Classic"),
	ours("Deamortized", "deamortized", "Map"),
	ours("Backyard", "backyard", "Map"),
	{"BackyardSet", "github.com/aviary/aviary/backyard", "*backyard.Set[K]", "~uint32 | ~uint64",
		"_, _ = m.Insert(key), value", "d.value, m.Contains(key)", "m.Delete(key)", setAll, "m.Len()"},
	ours("HICuckoo", "hicuckoo", "Map"),
	{"OpenAddr", "github.com/aviary/aviary/antipersist/openaddr", "*openaddr.Map[K, V]", "comparable",
		"m.Insert(key, value)", "m.Lookup(key)", "", "m.All()", "m.Len()"},
	ours("Perfect", "antipersist/perfect", "Map"),
	ours("Twoway", "twoway", "Map"),
	ours("Orient", "orient", "Map"),
}

// doltAll adapts Iter, whose callback returns true to stop.
const doltAll = "func(yield func(K, V) bool) { m.Iter(func(k K, v V) bool { return !yield(k, v) }) }"

// setAll gives each key of a set a value.
const setAll = "func(yield func(K, V) bool) { m.All()(func(k K) bool { return yield(k, d.value) }) }"

func ours(name, pkg, typ string) contender {
	return contender{
		name, "github.com/aviary/aviary/" + pkg, "*" + path.Base(pkg) + "." + typ + "[K, V]", "comparable",
		"m.Insert(key, value)", "m.Lookup(key)", "m.Delete(key)", "m.All()", "m.Len()",
	}
}
