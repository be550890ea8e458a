// Package buildcost measures what a table costs the build of a program that uses
// it. It writes such programs, and gives them to the go command.
package buildcost

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// A Module holds the programs. It has the benchmark's versions of the peers, and
// the library's source as it stands on disk.
type Module struct{ dir string }

// The packages that are written for each subject.
const (
	Ten      = "ten"      // a command with ten types of table and a hundred calls
	Importer = "importer" // a package that only imports a struct with a table in it

	one   = "one" // a command with the first of the ten
	owner = "owner"
)

const moduleName = "app"

// New writes a module for the subjects in the empty directory dir. The current
// directory must be in the benchmark's module.
func New(dir string, subjects []Subject) (*Module, error) {
	out, _, err := goCommand(".", "list", "-m", "-f", "{{.Dir}}", library+"/bench", library)
	if err != nil {
		return nil, fmt.Errorf("the current directory must be in the benchmark's module: %w", err)
	}
	benchDir, libraryDir, _ := strings.Cut(strings.TrimSpace(out), "\n")

	files := map[string]string{}
	for _, name := range []string{"go.mod", "go.sum"} {
		text, err := os.ReadFile(filepath.Join(benchDir, name))
		if err != nil {
			return nil, err
		}
		files[name] = string(text)
	}
	for _, s := range subjects {
		files[s.file(Ten)] = s.program(pairs)
		files[s.file(one)] = s.program(pairs[:1])
		files[s.file(owner)] = s.owner()
		files[s.file(Importer)] = importer(s.path(owner))
	}
	m := &Module{dir}
	for name, text := range files {
		if err := m.extend(name, text); err != nil {
			return nil, err
		}
	}
	if _, _, err := goCommand(dir, "mod", "edit", "-module", moduleName, "-replace", library+"="+libraryDir); err != nil {
		return nil, err
	}
	return m, nil
}

func (s Subject) path(pkg string) string { return path.Join(moduleName, s.Name, pkg) }

func (s Subject) file(pkg string) string { return filepath.Join(s.Name, pkg, "source.go") }

// extend adds text to a file of the module, which it makes if need be.
func (m *Module) extend(name, text string) error {
	name = filepath.Join(m.dir, name)
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	f, err := os.OpenFile(name, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	return errors.Join(err, f.Close())
}

// Compile returns the processor time that it takes to compile one of a subject's
// packages after an edit, when all that it imports is already built.
func (m *Module) Compile(s Subject, pkg string) (time.Duration, error) {
	imported := s.Import
	if pkg == Importer {
		imported = s.path(owner)
	}
	// Listing a package's export data compiles it, and links nothing.
	if _, _, err := goCommand(m.dir, append([]string{"list", "-export", "runtime"}, strings.Fields(imported)...)...); err != nil {
		return 0, err
	}
	if err := m.extend(s.file(pkg), fmt.Sprintln("// Not in the cache:", time.Now())); err != nil {
		return 0, err
	}
	_, took, err := goCommand(m.dir, "list", "-export", s.path(pkg))
	return took, err
}

// Code returns two amounts of machine code, in bytes: what a program with ten
// types of table has over a program with one, and a function that only looks up
// a string.
func (m *Module) Code(s Subject) (ten, lookup int, err error) {
	large, _, err := m.code(s, Ten)
	if err != nil {
		return 0, 0, err
	}
	small, lookup, err := m.code(s, one)
	return large - small, lookup, err
}

func (m *Module) code(s Subject, pkg string) (total, lookup int, err error) {
	const binary = "program"
	if _, _, err := goCommand(m.dir, "build", "-o", binary, s.path(pkg)); err != nil {
		return 0, 0, err
	}
	symbols, _, err := goCommand(m.dir, "tool", "nm", "-size", binary)
	if err != nil {
		return 0, 0, err
	}
	return sumText(symbols)
}

// sumText adds up the functions in the output of nm, whose lines give an
// address, a size, a kind and a name.
func sumText(symbols string) (total, lookup int, err error) {
	for line := range strings.Lines(symbols) {
		fields := strings.Fields(line)
		if len(fields) < 4 || !strings.EqualFold(fields[2], "T") {
			continue
		}
		size, err := strconv.Atoi(fields[1])
		if err != nil {
			return 0, 0, err
		}
		total += size
		if fields[3] == lookupSymbol {
			lookup = size
		}
	}
	if lookup == 0 {
		return 0, 0, errors.New("the program has no function " + lookupSymbol)
	}
	return total, lookup, nil
}

// goCommand runs go in dir, and returns its output and its processor time. On
// Unix that includes the time of the tools that it ran.
func goCommand(dir string, args ...string) (string, time.Duration, error) {
	var complaint bytes.Buffer
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = dir, &complaint
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOFLAGS=-buildvcs=false")
	out, err := cmd.Output()
	if err != nil {
		return "", 0, fmt.Errorf("%v: %w: %s", cmd, err, bytes.TrimSpace(complaint.Bytes()))
	}
	return string(out), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}
