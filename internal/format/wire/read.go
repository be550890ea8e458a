package wire

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/aviary/aviary/internal/format/view"
)

// Read reads one saved dictionary from r, and no byte beyond it. If all of it
// is sound, Read passes its entries to commit, and returns what commit does.
// The batch is wiped when Read returns.
func Read(r io.Reader, t view.Types, commit func(*Batch) error) error {
	return read(&decoder{r: r, buf: make([]byte, 0, bufferSize)}, t, commit)
}

// Unmarshal is Read from data, which must hold one dictionary and nothing else.
func Unmarshal(data []byte, t view.Types, commit func(*Batch) error) error {
	d := &decoder{buf: data}
	return read(d, t, func(b *Batch) error {
		if d.pos < len(data) {
			return errSurplus
		}
		return commit(b)
	})
}

// ReadFile is Read from the named file, which must hold one dictionary and nothing
// else.
func ReadFile(name string, t view.Types, commit func(*Batch) error) error {
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	err = Read(f, t, func(b *Batch) error {
		switch _, err := io.ReadFull(f, make([]byte, 1)); err {
		case io.EOF:
			return commit(b)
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

func read(d *decoder, t view.Types, commit func(*Batch) error) error {
	defer d.wipe()
	s, err := schemaOf(t)
	if err != nil {
		return err
	}
	batch := newBatch(t)
	defer batch.wipe()
	if err := s.read(d, batch); err != nil {
		return err
	}
	return commit(batch)
}

// read decodes the entries into b.
func (s *schema) read(d *decoder, b *Batch) error {
	count, err := d.header(s.description)
	if err != nil {
		return err
	}
	for left := count; left > 0; left-- {
		// The promise is capped so that it cannot overflow.
		if !d.begin(s.least, min(left-1, bufferSize)*s.least+uint64(trailerSize)) {
			return d.err
		}
		key, value := b.add(left)
		s.key.decode(d, key)
		s.value.decode(d, value)
	}
	if err := d.trailer(); err != nil {
		return err
	}
	return d.unmarshal()
}

// header reads all that precedes the entries, and returns their number. Each
// field is believed only once its checksum holds, so that damage is not taken
// for a newer version or another type.
func (d *decoder) header(want string) (count uint64, err error) {
	d.begin(uint64(preambleSize), 0)
	if err := d.signature(); err != nil {
		return 0, err
	}
	saved, length, count := le.Uint32(d.next(4)), le.Uint32(d.next(4)), le.Uint64(d.next(8))
	switch {
	case !d.verify("preamble"):
	case saved > version:
		return 0, fmt.Errorf("%w: it is version %d, and this release reads up to version %d", ErrVersion, saved, version)
	case saved == 0:
		d.damaged("the version is 0")
	case length > maxDescription:
		d.damaged("the description claims %d bytes, over the limit of %d", length, maxDescription)
	}
	if !d.begin(uint64(length)+checksumSize, 0) {
		return 0, d.err
	}
	got := string(d.take(int(length)))
	if d.verify("description") && got != want {
		got, want = contrast(got, want)
		return 0, fmt.Errorf("%w: it holds %q, not %q", ErrType, got, want)
	}
	return count, d.err
}

func (d *decoder) signature() error {
	d.fill(len(signature))
	switch got := string(d.buf[:min(len(d.buf), len(signature))]); {
	case d.readErr != nil:
		return d.err
	case strings.HasPrefix(signature, got):
		d.take(len(signature))
		return d.err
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
	if d.err != nil {
		return d.err
	}
	return d.misfit
}

// contrast cuts two descriptions down to the part around their first difference.
func contrast(a, b string) (string, string) {
	const margin = 100
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	cut := func(s string) string {
		if len(s) > same+margin {
			s = s[:same+margin] + "..."
		}
		if same > margin {
			s = "..." + s[same-margin:]
		}
		return s
	}
	return cut(a), cut(b)
}
