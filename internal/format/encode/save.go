package encode

import (
	"fmt"
	"io"
	"slices"

	"github.com/aviary/aviary/internal/format/atomicfile"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/format/wire"
)

// Save writes the saved format to w.
func (t *Table) Save(w io.Writer) error {
	if !t.Shared {
		return wire.Write(w, t.Types, t.Len(), t.Runs)
	}
	// The format gives the count first, so a table whose length may change is copied.
	var copies []view.Run
	defer func() {
		for i := range copies {
			copies[i].Wipe()
		}
	}()
	count := 0
	for run := range t.Runs {
		c := t.NewRun(run.Len())
		c.Copy(run)
		copies, count = append(copies, c), count+c.Len()
	}
	return wire.Write(w, t.Types, count, slices.Values(copies))
}

// SaveFile replaces a file with the saved format, atomically.
func (t *Table) SaveFile(name string) error { return atomicfile.Write(name, t.Save) }

// WriteGob returns the saved format.
func (t *Table) WriteGob() ([]byte, error) {
	var out wipingBuffer
	if err := t.Save(&out); err != nil {
		clear(out)
		return nil, err
	}
	return out, nil
}

// A wipingBuffer leaves no copy behind as it grows.
type wipingBuffer []byte

func (b *wipingBuffer) Write(p []byte) (int, error) {
	if old := *b; cap(old)-len(old) < len(p) {
		*b = append(make([]byte, 0, 2*len(old)+len(p)), old...)
		clear(old)
	}
	*b = append(*b, p...)
	return len(p), nil
}

// Load reads the saved format from r.
func (t *Table) Load(r io.Reader) error { return wire.Read(r, t.Types, t.commit) }

// LoadFile reads the saved format from a file.
func (t *Table) LoadFile(name string) error { return wire.ReadFile(name, t.Types, t.commit) }

// ReadGob reads the saved format from data.
func (t *Table) ReadGob(data []byte) error { return wire.Unmarshal(data, t.Types, t.commit) }

func (t *Table) commit(b *wire.Batch) error {
	if err := t.ready(); err != nil {
		return err
	}
	if err := t.admit(b.Runs()...); err != nil {
		return fmt.Errorf("%w: %w", wire.ErrType, err)
	}
	b.InsertInto(t.View)
	return nil
}
