package frozen

import (
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"strings"
	"sync"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/format/wire"
)

// A table is all of a Map, without its types. Its methods take nil as empty. Only its source's
// flag changes once it is open, so readers share no cache line that is written.
type table struct {
	layout
	source

	stringKeys bool
	quick      bool // probe can be used
	keyBytes   int  // for probe, unless the keys are strings
	valueBytes int

	name    string
	types   view.Types
	schema  *wire.Schema
	reading *wire.Reading
	readers sync.Pool
}

func open(name string, types view.Types, mapped bool) (*table, error) {
	f, err := os.OpenFile(name, os.O_RDONLY|openFlags, 0)
	if err != nil {
		return nil, err
	}
	t := &table{name: name, types: types}
	t.file = f
	info, err := f.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = notFrozen("it is a directory")
	case info.Mode()&fs.ModeNamedPipe != 0:
		err = notFrozen("it is a pipe; read it, and use FromBytes")
	case !info.Mode().IsRegular():
		err = notFrozen("it is not a regular file")
	default:
		if t.length = uint64(info.Size()); mapped {
			t.tryToMap()
		}
		err = t.start()
	}
	if err != nil {
		t.release()
		return nil, t.named("open", err)
	}
	return t, nil
}

func fromBytes(data []byte, types view.Types) (*table, error) {
	t := &table{types: types}
	t.memory, t.length = unsafe.Pointer(unsafe.SliceData(data)), uint64(len(data))
	return t, t.start()
}

// start reads what precedes the buckets.
func (t *table) start() (err error) {
	if t.schema, err = wire.FrozenSchemaOf(t.types); err != nil {
		return err
	}
	var description []byte
	if t.layout, description, err = t.readFront(); err != nil {
		return err
	}
	if t.reading, err = t.schema.Reading(description, wire.Rules{}, false); err != nil {
		return err
	}
	rawKeys, rawValues := t.schema.Raw()
	t.stringKeys = t.types.Key.Kind() == reflect.String
	t.keyBytes, t.valueBytes = int(t.types.Key.Size()), int(t.types.Value.Size())
	t.quick = t.file == nil && (rawKeys || t.stringKeys) && rawValues && string(description) == t.schema.Description &&
		max(t.keyBytes, t.valueBytes) < quickBytes
	return nil
}

// readFront reads the header and the description of the types. It believes a field only once its
// check holds, so that damage is not taken for a newer version or another type.
func (s *source) readFront() (l layout, description []byte, err error) {
	var line [lineBytes]byte
	front := line[:min(s.length, lineBytes)]
	if err := s.guard(func() error { return s.read(front, 0) }); err != nil {
		return l, nil, err
	}
	if err := recognize(string(front[:min(len(front), len(wire.FrozenSignature))])); err != nil {
		return l, nil, err
	}
	h, v := decodeHeader(&line)
	switch l = h.layout(); {
	case s.length < lineBytes:
		err = truncated("it stops after %d bytes", s.length)
	case !h.sound(line[:], 0):
		err = damaged("the check of the header is wrong")
	case v > version:
		err = &fileError{fmt.Sprintf("the file is version %d, and this release reads up to version %d", v, version), []error{aviary.ErrVersion}}
	case line != h.encode() || h.descriptionBytes > wire.MaxDescription || h.count > maxEntries || h.overflowed > h.count ||
		h.size > maxFile || l.recordsAt+h.count*checkBytes+overflowBytes(h.overflowed) > h.size:
		err = damaged("the header is not one that Write makes")
	case s.length < h.size:
		err = truncated("it has %d of its %d bytes", s.length, h.size)
	case s.length > h.size:
		err = damaged("%d more bytes follow its end", s.length-h.size)
	}
	if err != nil {
		return l, nil, err
	}
	description = make([]byte, l.bucketsAt-lineBytes)
	if err = s.guard(func() error { return s.read(description, lineBytes) }); err == nil && !h.sound(description, lineBytes) {
		err = damaged("the check of the types is wrong")
	}
	return l, description[:h.descriptionBytes], err
}

// recognize returns an error unless the first bytes of a file are the signature, or its start.
func recognize(got string) error {
	switch {
	case got == "":
		return errEmpty
	case strings.HasPrefix(wire.FrozenSignature, got):
		return nil
	case got == wire.Signature:
		return notFrozen("it is from aviary.Save or SaveFile, and aviary.LoadFile reads it")
	case strings.HasPrefix(got, wire.FrozenSignature[:4]):
		return damaged("its signature is altered, as by a copy that converts line endings")
	}
	return notFrozen("it begins %q", got)
}

func (t *table) len() int {
	if t == nil {
		return 0
	}
	return int(t.count)
}

func (t *table) close() error {
	if t == nil {
		return nil
	}
	return t.named("close", t.release())
}
