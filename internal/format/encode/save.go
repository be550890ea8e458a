package encode

import (
	"fmt"
	"io"
	"slices"

	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/format/atomicfile"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/format/wire"
)

// Save writes the saved format to w.
func (t *Table) Save(w io.Writer) error { return t.Write(w, wire.Style{}) }

// Write implements [wire.Table].
func (t *Table) Write(w io.Writer, style wire.Style) error {
	if !t.Shared {
		return wire.Write(w, t.Types, t.Len(), t.Runs, style)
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
	return wire.Write(w, t.Types, count, slices.Values(copies), style)
}

// SaveFile replaces a file with the saved format, atomically.
func (t *Table) SaveFile(name string) error { return atomicfile.Write(name, t.Save) }

// WriteGob returns the saved format.
func (t *Table) WriteGob() ([]byte, error) {
	var out wire.Buffer
	if err := t.Save(&out); err != nil {
		clear(out)
		return nil, err
	}
	return out, nil
}

// Load reads the saved format from r.
func (t *Table) Load(r io.Reader) error { return wire.Read(r, t.Target(), wire.Rules{}) }

// LoadFile reads the saved format from a file.
func (t *Table) LoadFile(name string) error { return wire.ReadFile(name, t.Target(), wire.Rules{}) }

// ReadGob reads the saved format from data. Like gob, it matches fields by name and drops the rest.
func (t *Table) ReadGob(data []byte) error {
	if wire.IsRequest(data) {
		return wire.Reply{Table: t}
	}
	return wire.Unmarshal(data, t.Target(), wire.Rules{ByName: true, DropFields: true})
}

// Target implements [wire.Table].
func (t *Table) Target() wire.Target {
	return wire.Target{Types: t.Types, Commit: t.commit, Stage: t.stage}
}

func (t *Table) commit(b *wire.Batch) error {
	if err := t.ready(); err != nil {
		return err
	}
	for _, run := range b.Runs() {
		if err := t.admitSaved(run); err != nil {
			return err
		}
	}
	b.InsertInto(t.View)
	return nil
}

func (t *Table) admitSaved(run view.Run) error {
	if err := t.admit(run); err != nil {
		return fmt.Errorf("%w: %w", wire.ErrType, err)
	}
	return nil
}

// stage lets an empty table take entries as they are read: itself if it has room, since Clear will
// undo that, and otherwise through a stand-in.
func (t *Table) stage(n int) *wire.Stage {
	if t.StandIn == nil || t.Len() > 0 || invariant.Enabled || capacity.Hint(n, 4*(t.Key.Size()+t.Value.Size()+8)) == 0 {
		return nil
	}
	into, adopt := t.StandIn(n)
	if into == nil {
		return nil
	}
	return &wire.Stage{View: into.View, Admit: into.admitSaved, CopiesKeys: t.CopiesKeys, End: func(sound bool) {
		if !sound {
			into.Clear()
		} else if adopt != nil {
			adopt()
		}
	}}
}

// Adopt makes a handle's pointer, which may be nil, lead to the contents of another's. A copy of
// the handle sees them too. The table must have no loops running, and no pointer into itself.
func Adopt[T any](to **T, from *T) {
	if *to == nil {
		*to = from
	} else if *to != from {
		**to = *from
	}
}
