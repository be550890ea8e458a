package wire

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/aviary/aviary/internal/format/view"
)

// A Target is what a dictionary is read into.
type Target struct {
	view.Types

	// Commit is given the entries once they are all known to be sound. The batch is wiped afterwards.
	Commit func(*Batch) error

	// Stage, unless it is nil, may be called first, with the number of entries. It returns nil or
	// else takes the place of Commit, so that they need not all be held twice.
	Stage func(n int) *Stage
}

// A Stage takes entries that are not yet known to be sound.
type Stage struct {
	*view.View // has room for them all

	Admit      func(view.Run) error // must accept a run before it is inserted
	CopiesKeys bool                 // it keeps no key that it is given
	End        func(sound bool)     // keeps the entries, or puts all back as it was
}

// Read reads one saved dictionary from r, and no byte beyond it.
func Read(r io.Reader, t Target, rules Rules) error {
	return read(&decoder{r: r, buf: make([]byte, 0, bufferSize), rules: rules}, t, func() error { return nil })
}

// Unmarshal is Read from data, which must hold one dictionary and nothing else.
func Unmarshal(data []byte, t Target, rules Rules) error {
	return unmarshal(&decoder{buf: data, rules: rules}, t)
}

func unmarshal(d *decoder, t Target) error {
	return read(d, t, func() error {
		if d.pos < len(d.buf) {
			return errSurplus
		}
		return nil
	})
}

// ReadFile is Read from the named file, which must hold one dictionary and nothing
// else.
func ReadFile(name string, t Target, rules Rules) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	err = read(&decoder{r: f, buf: make([]byte, 0, bufferSize), rules: rules}, t, func() error {
		switch _, err := io.ReadFull(f, make([]byte, 1)); err {
		case io.EOF:
			return nil
		case nil:
			return errSurplus
		default:
			return err
		}
	})
	if err != nil {
		return &os.PathError{Op: "load", Path: name, Err: err}
	}
	return nil
}

var errSurplus = fmt.Errorf("%w: more bytes follow its end", ErrCorrupt)

// A file of at least stagedFrom entries is given a Stage once one in so many has really arrived.
const stagedFrom, stagedAfter = 1 << 13, 8

// read fills t, if the input is sound and atEnd has no objection to what follows it.
func read(d *decoder, t Target, atEnd func() error) (err error) {
	defer d.wipe()
	s, err := SchemaOf(t.Types)
	if err != nil {
		return err
	}
	r, count, err := d.header(s)
	if err != nil {
		return err
	}
	decodeKey, batch, sound := r.key, newBatch(t.Types), false
	if r.padded {
		decodeKey = decodePadding
	}
	defer batch.wipe()

	var stage *Stage
	stageAt := uint64(0) // the number of entries left
	if t.Stage != nil && !s.postpones && count >= stagedFrom && count <= math.MaxInt32 {
		stageAt = count - count/stagedAfter
	}
	for left := count; left > 0; left-- {
		// The promise is capped so that it cannot overflow.
		if !d.begin(r.least, min(left-1, bufferSize)*r.least+uint64(trailerSize)) {
			return d.err
		}
		if left == stageAt {
			if stage = t.Stage(int(count)); stage != nil {
				defer func() { stage.End(sound) }()
				if stage.CopiesKeys {
					decodeKey, d.lent = lendString, make([]byte, 0, 4*bufferSize)
				}
			}
		}
		if stage != nil && batch.full() {
			d.pour(batch, stage, count)
		}
		key, value := batch.add(left)
		decodeKey(d, key)
		r.value(d, value)
	}
	if err := d.trailer(); err != nil {
		return err
	}
	if stage != nil {
		d.pour(batch, stage, count)
	}
	if err := cmp.Or(d.complete(), atEnd()); err != nil {
		return err
	}
	if sound = true; stage != nil {
		return nil
	}
	return t.Commit(batch)
}

// pour empties a batch into a stage for so many entries in all.
func (d *decoder) pour(b *Batch, s *Stage, count uint64) {
	for _, run := range b.Runs() {
		if d.misfit == nil {
			d.misfit = s.Admit(run)
		}
	}
	if d.misfit == nil {
		b.insertInOrder(s.View, count >= warmFrom)
	}
	b.reset()
	d.lent = d.lent[:0]
}

// header reads all that precedes the entries, and returns how to read them and their number. Each
// field is believed only once its checksum holds, so that damage is not taken
// for a newer version or another type.
func (d *decoder) header(s *Schema) (r *Reading, count uint64, err error) {
	d.begin(uint64(preambleSize), 0)
	if err := d.signature(); err != nil {
		return nil, 0, err
	}
	saved, length, count := le.Uint32(d.next(4)), le.Uint32(d.next(4)), le.Uint64(d.next(8))
	switch {
	case !d.verify("preamble"):
	case saved > latestVersion:
		return nil, 0, fmt.Errorf("%w: it is version %d, and this release reads up to version %d", ErrVersion, saved, latestVersion)
	case saved == 0:
		d.damaged("the version is 0")
	case length > maxDescription:
		d.damaged("the description claims %d bytes, over the limit of %d", length, maxDescription)
	}
	if !d.begin(uint64(length)+checksumSize, 0) {
		return nil, 0, d.err
	}
	if !d.fill(int(length) + checksumSize) { // so that the description stays where it is
		return nil, 0, d.err
	}
	description := d.take(int(length))
	if !d.verify("description") {
		return nil, 0, d.err
	}
	if r, err = s.Reading(description, d.rules, true); err == nil && r.version != saved {
		d.damaged("its types are those of version %d, not %d", r.version, saved)
	}
	return r, count, cmp.Or(err, d.err)
}

func (d *decoder) signature() error {
	d.fill(len(signature))
	switch got := string(d.buf[:min(len(d.buf), len(signature))]); {
	case d.readErr != nil:
		return d.err
	case strings.HasPrefix(signature, got):
		d.take(len(signature))
		return d.err
	case got == FrozenSignature:
		return fmt.Errorf("%w: it is a frozen table, which frozen.Open reads", ErrFormat)
	case strings.HasPrefix(got, signatureName):
		return fmt.Errorf("%w: its signature is altered, as by a copy that converts line endings", ErrCorrupt)
	default:
		return fmt.Errorf("%w: it begins %q", ErrFormat, got)
	}
}

func (d *decoder) trailer() error {
	if d.begin(uint64(trailerSize), 0) && d.verify("entries") && string(d.take(len(endMark))) != endMark {
		d.damaged("the end mark is wrong")
	}
	return d.err
}
