package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/format/view"
)

// Package frozen keeps entries apart and finds them by the bytes of their keys. So here entries
// are encoded and decoded one at a time, and two keys have the same bytes just when they are equal.

// MaxEntry and MaxDescription are the limits, in bytes, that frozen files share.
const MaxEntry, MaxDescription = maxEntry, maxDescription

// FrozenSchemaOf is [SchemaOf] for keys that must have a single encoding. They are taken field by
// field, even if they have a MarshalBinary.
func FrozenSchemaOf(t view.Types) (*Schema, error) {
	if _, err := fields.Of(t.Key); err != nil {
		return nil, fmt.Errorf("frozen: %w: %w", errors.ErrUnsupported, err)
	}
	s, err := schemaOf(t, true)
	if err == nil && !s.key.every(func(f *form) bool { return !isLock(f.typ) }) {
		return nil, fmt.Errorf("frozen: %w: key type %v holds a lock", errors.ErrUnsupported, t.Key)
	}
	return s, err
}

// Raw reports whether the encoding of a key, and that of a value, is just its memory.
func (s *Schema) Raw() (key, value bool) { return s.key.every(isRaw), s.value.every(isRaw) }

func isRaw(f *form) bool {
	littleEndian := binary.NativeEndian.Uint16([]byte{1, 0}) == 1
	return f.fixed() && f.kind != reflect.Bool && !isLock(f.typ) && uint64(f.typ.Size()) == f.leastBytes() &&
		(littleEndian || widths[f.kind] <= 1)
}

// AppendKey appends the encoding of a key of a frozen schema, or reports false if that is over the
// limit. Unlike an encodeFunc it makes no indirect call, so the key may stay on its caller's stack.
func (s *Schema) AppendKey(b []byte, key unsafe.Pointer) (_ []byte, ok bool) {
	return s.key.appendPlain(b, key)
}

func (f *form) appendPlain(b []byte, p unsafe.Pointer) (_ []byte, ok bool) {
	ok = true
	switch f.kind {
	case reflect.String:
		text := *(*string)(p)
		if len(text) > maxEntry-len(b) {
			return b, false
		}
		b = append(binary.AppendUvarint(b, uint64(len(text))), text...)
	case reflect.Struct:
		for i := 0; i < len(f.fields) && ok; i++ {
			b, ok = f.fields[i].appendPlain(b, unsafe.Add(p, f.fields[i].offset))
		}
	case reflect.Array:
		if f.elem.kind == reflect.Uint8 {
			return append(b, unsafe.Slice((*byte)(p), f.len)...), true
		}
		for i, stride := uint64(0), f.elem.typ.Size(); i < f.len && ok && f.least > 0; i++ {
			b, ok = f.elem.appendPlain(b, unsafe.Add(p, uintptr(i)*stride))
		}
	default:
		number := fields.Field{Size: f.typ.Size()}
		if isSigned(f.kind) {
			number.Kind = fields.Signed
		}
		b = le.AppendUint64(b, number.Word(p))[:len(b)+int(f.least)]
	}
	return b, ok
}

// An EntryEncoder encodes entries of a frozen schema so that equal ones give equal bytes.
type EntryEncoder struct {
	schema *Schema
	e      encoder
}

// NewEntryEncoder returns an encoder, which the caller must wipe.
func NewEntryEncoder(s *Schema) *EntryEncoder {
	return &EntryEncoder{s, encoder{Style: Style{Canonical: true}}}
}

// Encode returns the bytes of an entry, which are good until the next call, and how many are the key's.
func (x *EntryEncoder) Encode(key, value unsafe.Pointer) (entry []byte, keyBytes int, err error) {
	e, s, ok := &x.e, x.schema, false
	if e.buf, ok = s.AppendKey(e.buf[:0], key); !ok {
		return nil, 0, errEntrySize
	}
	keyBytes = len(e.buf)
	e.size, e.entry = 0, nil
	if e.claim(uint64(keyBytes) + s.value.least) {
		if s.version > 1 { // only then can a value share its parts
			least := e.size
			e.entry = func(dry *encoder) { dry.size = least; s.encodeValue(dry, value) }
		}
		s.encodeValue(e, value)
	}
	return e.buf, keyBytes, e.err
}

// Wipe zeroes the encoder's copies of the entries.
func (x *EntryEncoder) Wipe() { x.e.wipe() }

// An EntryDecoder is the memory in which one goroutine reads entries.
type EntryDecoder struct{ d decoder }

// Measure returns the size of the entry that data begins with, and that of its key. If it reports
// false, either the entry is damaged or size is over len(data), and at least that much is needed.
func (x *EntryDecoder) Measure(r *Reading, data []byte) (size, keyBytes int, ok bool) {
	d := x.begin(r, data, 0)
	d.partial = true
	r.skipKey(d, nil)
	keyBytes = d.pos
	if r.skipValue(d, nil); d.due > d.limit {
		return 0, 0, false
	}
	return int(d.due), keyBytes, d.err == nil
}

// Decode fills a zero value, and a zero key unless that is nil, from the entry at an offset in a file.
func (x *EntryDecoder) Decode(r *Reading, entry []byte, offset uint64, key, value unsafe.Pointer) error {
	d := x.begin(r, entry, offset)
	if key == nil {
		r.skipKey(d, nil)
	} else {
		r.key(d, key)
	}
	if r.value(d, value); d.err != nil {
		return d.err
	}
	return d.complete()
}

func (x *EntryDecoder) begin(r *Reading, data []byte, offset uint64) *decoder {
	x.d = decoder{buf: data, base: offset, due: offset}
	if r.padded {
		x.d.begin(0, 0)
	} else {
		x.d.begin(r.least, 0)
	}
	return &x.d
}

// DecodeKey fills a zero key from what AppendKey made.
func (s *Schema) DecodeKey(data []byte, key unsafe.Pointer) {
	s.own.key(new(EntryDecoder).begin(s.own, data, 0), key)
}
