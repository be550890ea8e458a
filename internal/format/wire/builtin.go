package wire

import (
	"bytes"
	"reflect"
	"slices"
	"unsafe"
)

// A sorter is the memory in which the entries of a built-in map are put in order.
type sorter struct {
	key, values reflect.Value // a variable and a slice, of the map's types
	next        reflect.MapIter
	out         encoder // holds the encoded keys
	entries     []sorted
}

// A sorted is an entry whose key is out.buf[start:end]. So is its value, if index is negative.
type sorted struct{ start, end, index int }

func (s *sorter) bytesOf(entry sorted) []byte { return s.out.buf[entry.start:entry.end] }

func (s *sorter) sort(entries []sorted) {
	slices.SortFunc(entries, func(a, b sorted) int { return bytes.Compare(s.bytesOf(a), s.bytesOf(b)) })
}

// sorterFor returns one for n entries of a map, which the caller must append to e.sorters[f] when
// it is done.
func (e *encoder) sorterFor(f *form, n int) (s *sorter) {
	if free := e.sorters[f]; len(free) > 0 {
		s, e.sorters[f] = free[len(free)-1], free[:len(free)-1]
	} else {
		s = &sorter{key: reflect.New(f.typ.Key()).Elem()}
	}
	if !s.values.IsValid() || s.values.Len() < n {
		s.wipe()
		s.values = reflect.MakeSlice(reflect.SliceOf(f.typ.Elem()), n, n)
	}
	if e.sorters == nil {
		e.sorters = map[*form][]*sorter{}
	}
	s.entries, s.out.buf = s.entries[:0], s.out.buf[:0]
	return s
}

func (s *sorter) wipe() {
	if s.key.SetZero(); s.values.IsValid() {
		s.values.Clear()
	}
	s.out.wipe()
}

// builtinMap writes the entries in the order of their encoded keys, so that equal maps give equal bytes.
func (made encoders) builtinMap(f *form) encodeFunc {
	key, value, stride := made.of(f.key), made.of(f.elem), f.typ.Elem().Size()
	each, padded := counted(f.key, f.elem)
	if padded {
		key = encodePadding
	}
	writeEntries := func(e *encoder, m reflect.Value) {
		s := e.sorterFor(f, m.Len())
		values := s.values.UnsafePointer()
		e.divert(&s.out, func() {
			for s.next.Reset(m); len(s.entries) < s.values.Len() && s.out.err == nil && s.next.Next(); {
				start, i := len(s.out.buf), len(s.entries)
				s.key.SetIterKey(&s.next)
				s.values.Index(i).SetIterValue(&s.next)
				key(&s.out, s.key.Addr().UnsafePointer())
				s.entries = append(s.entries, sorted{start, len(s.out.buf), i})
			}
			s.sort(s.entries)
			s.breakTies(func(i int) { value(&s.out, unsafe.Add(values, uintptr(i)*stride)) })
		})
		for _, entry := range s.entries {
			if write(e, s.bytesOf(entry)); entry.index >= 0 && e.err == nil {
				value(e, unsafe.Add(values, uintptr(entry.index)*stride))
			}
		}
		e.sorters[f] = append(e.sorters[f], s)
	}
	return func(e *encoder, p unsafe.Pointer) {
		m := reflect.NewAt(f.typ, p).Elem()
		if m.IsNil() {
			e.null()
		} else if e.length(m.Len(), each, nilable) && m.Len() > 0 {
			e.follow(referent{form: f, address: m.UnsafePointer()}, func() { writeEntries(e, m) })
		}
	}
}

// breakTies orders the entries whose keys have the same bytes, as NaNs do, by their values.
func (s *sorter) breakTies(encodeValue func(index int)) {
	for rest := s.entries; len(rest) > 1 && s.out.err == nil; {
		n := 1
		for n < len(rest) && bytes.Equal(s.bytesOf(rest[0]), s.bytesOf(rest[n])) {
			n++
		}
		for i := 0; i < n && n > 1; i++ {
			start, key := len(s.out.buf), bytes.Clone(s.bytesOf(rest[i]))
			write(&s.out, key)
			clear(key)
			encodeValue(rest[i].index)
			rest[i] = sorted{start, len(s.out.buf), -1}
		}
		s.sort(rest[:n])
		rest = rest[n:]
	}
}

// builtinMapDecoder reads the entries of a saved map into one of a type.
func builtinMapDecoder(saved *form, t reflect.Type, key, value decodeFunc, postpones bool) decodeFunc {
	each, padded := counted(saved.key, saved.elem)
	if padded {
		key = decodePadding
	}
	keysType, valuesType := reflect.SliceOf(t.Key()), reflect.SliceOf(t.Elem())
	return func(d *decoder, p unsafe.Pointer) {
		n, ok := d.length(each, nilable)
		if !ok || !d.substantiate() || !d.descend(&d.pointers, maxPointers, n) {
			return
		}
		m, room := reflect.MakeMapWithSize(t, n), min(n, 1)
		reflect.NewAt(t, p).Elem().Set(m)
		if postpones { // the map takes copies, so it must wait until they are complete
			room = n
		}
		keys, values := reflect.MakeSlice(keysType, room, room), reflect.MakeSlice(valuesType, room, room)
		store := func(i int) {
			k, v := keys.Index(i), values.Index(i)
			m.SetMapIndex(k, v)
			k.SetZero()
			v.SetZero()
		}
		for i := 0; i < n && d.err == nil; i++ {
			key(d, keys.Index(i%room).Addr().UnsafePointer())
			if value(d, values.Index(i%room).Addr().UnsafePointer()); !postpones {
				store(0)
			}
		}
		if d.pointers--; postpones {
			d.postponed = append(d.postponed, postponed{call: func([]byte) error {
				for i := range n {
					store(i)
				}
				return nil
			}})
		}
	}
}
