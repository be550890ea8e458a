// Gen writes the encoding methods of a package's tables, each of which is one line that
// calls package encode. They cannot come from an embedded type, since the compiler would
// then make three more copies of each for every pair of key and value types.
//
// Its arguments are the tables' types, as a receiver spells them:
//
//	//go:generate go run ../internal/format/encode/gen Map[K,V] Set[K]
//
// A star before a type gives its UnmarshalYAML a pointer receiver, so that it can fill a
// zero value. Every new table should have one. Those without it promise the method on T.
//
// Each table must have a method table, which returns nil for the zero value, and a method
// encoder, which returns an *encode.Table.
//
// An exclamation mark before a type says that it is not a table, and has no encoding. It
// gives every encoder an error, and fmt only the name of the type.
package main

import (
	"bytes"
	"embed"
	"go/format"
	"log"
	"os"
	"strings"
	"text/template"
)

//go:embed *.tmpl
var sources embed.FS

var templates = template.Must(template.ParseFS(sources, "*.tmpl"))

// A table is one of the arguments.
type table struct {
	Type, Name, Receiver string
	Set, Pointer         bool
}

func main() {
	files, err := generate(os.Getenv("GOPACKAGE"), os.Args[1:])
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(name, text, 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// generate returns the files for some types of a package, by name.
func generate(pkg string, types []string) (map[string][]byte, error) {
	data := struct {
		Package string
		Tables  []table
		Opaque  []string
		HasSet  bool
	}{Package: pkg}
	for _, typ := range types {
		if opaque, ok := strings.CutPrefix(typ, "!"); ok {
			data.Opaque = append(data.Opaque, opaque)
			continue
		}
		t := table{Receiver: "m"}
		t.Type, t.Pointer = strings.CutPrefix(typ, "*")
		if t.Name, _, _ = strings.Cut(t.Type, "["); t.Name == "Set" {
			t.Receiver, t.Set, data.HasSet = "s", true, true
		}
		data.Tables = append(data.Tables, t)
	}
	files := map[string][]byte{}
	for _, t := range templates.Templates() {
		var raw bytes.Buffer
		if err := t.Execute(&raw, data); err != nil {
			return nil, err
		}
		if len(bytes.TrimSpace(raw.Bytes())) == 0 {
			continue
		}
		text, err := format.Source(raw.Bytes())
		if err != nil {
			return nil, err
		}
		files[strings.TrimSuffix(t.Name(), ".tmpl")+".go"] = text
	}
	return files, nil
}
