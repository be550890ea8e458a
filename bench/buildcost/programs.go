package buildcost

import (
	"fmt"
	"path"
	"regexp"
	"strings"
)

// A Subject says how a program uses one kind of table. In Type and New, K and V
// stand for the types of the keys and values. The other expressions may use m,
// k and v.
type Subject struct {
	Name, Import                string
	Type, New                   string
	Lookup, Insert, Delete, Len string
}

const library = "github.com/aviary/aviary"

// Baseline is the subject that the others are divided by. The built-in map would
// not serve, since it is compiled into the runtime.
var Baseline = Subject{
	Name: "cockroachdb", Import: "github.com/cockroachdb/swiss", Type: "*swiss.Map[K, V]", New: "swiss.New[K, V](0)",
	Lookup: "m.Get(k)", Insert: "m.Put(k, v)", Delete: "m.Delete(k)", Len: "m.Len()",
}

// Subjects are the peers, and then the library's maps.
var Subjects = []Subject{
	{
		Name: "built-in", Type: "map[K]V", New: "make(map[K]V)",
		Lookup: "m[k]", Insert: "m[k] = v", Delete: "delete(m, k)", Len: "len(m)",
	},
	Baseline,
	{
		Name: "dolthub", Import: "github.com/dolthub/swiss", Type: "*swiss.Map[K, V]", New: "swiss.NewMap[K, V](0)",
		Lookup: "m.Get(k)", Insert: "m.Put(k, v)", Delete: "m.Delete(k)", Len: "m.Count()",
	},
	ourMap("cuckoo"),
	ours("cuckoo", "StringMap", "NewStringMap", "[V]"),
	ourMap("concurrent"),
	ourMap("antipersist/linear"),
	ourMap("hicuckoo"),
	ourMap("deamortized"),
	ourMap("backyard"),
	ourMap("twoway"),
	ourMap("orient"),
}

func ourMap(dir string) Subject { return ours(dir, "Map", "New", "[K, V]") }

func ours(dir, typ, constructor, params string) Subject {
	pkg := path.Base(dir) + "."
	return Subject{
		Name: pkg + typ, Import: library + "/" + dir, Type: "*" + pkg + typ + params, New: pkg + constructor + params + "(0)",
		Lookup: "m.Lookup(k)", Insert: "m.Insert(k, v)", Delete: "m.Delete(k)", Len: "m.Len()",
	}
}

// A pair is the types of a table's keys and values.
type pair struct{ key, value string }

var pairs = []pair{
	{"string", "int"}, {"uint64", "uint64"}, {"int32", "string"}, {"string", "*User"}, {"[16]byte", "User"},
	{"int", "[]int"}, {"Point", "float64"}, {"string", "[]string"}, {"uint32", "bool"}, {"int64", "Point"},
}

var parameter = regexp.MustCompile(`\b[KV]\b`)

// in returns source with p's types for K and V.
func (p pair) in(source string) string {
	return parameter.ReplaceAllStringFunc(source, strings.NewReplacer("K", p.key, "V", p.value).Replace)
}

func (s Subject) header(pkg string) string {
	if s.Import == "" {
		return fmt.Sprintf("package %s\n", pkg)
	}
	return fmt.Sprintf("package %s\nimport %q\n", pkg, s.Import)
}

// lookupSymbol names the function of a program that only looks up a string.
const lookupSymbol = "main.f0x0"

// program returns a command with a table for each pair. Each table has four
// lookups, four inserts and two deletes, each in a function of its own.
func (s Subject) program(pairs []pair) string {
	lookup := "v, _ = " + s.Lookup
	calls := []string{lookup, lookup, lookup, lookup, s.Insert, s.Insert, s.Insert, s.Insert, s.Delete, s.Delete}
	var decls, main strings.Builder
	decls.WriteString("type User struct{ ID int64; Name string }\ntype Point struct{ X, Y int32 }\n")
	for i, p := range pairs {
		if !strings.Contains(s.Type, "K") {
			p.key = "string"
		}
		fmt.Fprintf(&decls, "var k%[1]d %[2]s\nvar v%[1]d %[3]s\nvar m%[1]d = %[4]s\n", i, p.key, p.value, p.in(s.New))
		signature := p.in("(m " + s.Type + ", k K, v V) V")
		for j, call := range calls {
			fmt.Fprintf(&decls, "//go:noinline\nfunc f%dx%d%s { %s; return v }\n", i, j, signature, call)
			fmt.Fprintf(&main, "v%[1]d = f%[1]dx%[2]d(m%[1]d, k%[1]d, v%[1]d)\n", i, j)
		}
	}
	return fmt.Sprintf("%s%sfunc main() {\n%s}\n", s.header("main"), &decls, &main)
}

// owner returns a package whose struct hides one table.
func (s Subject) owner() string {
	return fmt.Sprintf("%stype Store struct{ m %s }\n//go:noinline\nfunc (s *Store) Len() int { m := s.m; return %s }\n",
		s.header("owner"), pair{"string", "[]int"}.in(s.Type), s.Len)
}

// importer returns a package that only imports the owner at that path.
func importer(owner string) string {
	return fmt.Sprintf("package importer\nimport %q\nfunc Empty(s *owner.Store) bool { return s.Len() == 0 }\n", owner)
}
