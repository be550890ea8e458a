package backyard

import (
	"io"
	"reflect"

	"golang.org/x/exp/constraints"

	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// setEncoders gives a Set its methods for fmt, JSON, gob, YAML, XML and go-cmp.
type setEncoders[K constraints.Unsigned] encode.OfSet[K, Set[K], *Set[K]]

func (s *Set[K]) encoder() *encode.Table {
	return &encode.Table{
		View:  view.OfSet(s),
		Set:   true,
		Admit: func(key reflect.Value) error { return s.admit(K(key.Uint())) },
		Make: func() error {
			if s.IsZero() {
				return s.init(SetConfig{})
			}
			return nil
		},
	}
}

// UnmarshalJSON adds the elements of a JSON array to s, which may be the zero
// value; null clears it. On error it adds nothing.
func (s *Set[K]) UnmarshalJSON(data []byte) error { return s.encoder().ReadJSON(data) }

// GobDecode adds the keys of a saved dictionary to s, which may be the zero value.
// On error it adds nothing.
func (s *Set[K]) GobDecode(data []byte) error { return s.encoder().ReadGob(data) }

// Save writes s as [aviary.Save] writes a dictionary from K to struct{}, in linear
// time and constant memory. The file holds each key at its type's full width, and
// its order may reveal how the Set came about.
func (s *Set[K]) Save(w io.Writer) error { return s.encoder().Save(w) }

// SaveFile is Save to the named file, by the rules of [aviary.SaveFile].
func (s *Set[K]) SaveFile(name string) error { return s.encoder().SaveFile(name) }

// Load adds the keys of a saved set, or of any saved dictionary from K to struct{},
// by the rules of [aviary.Load]: all or nothing, in linear time, and with a temporary
// copy of the keys. A key wider than SetConfig.KeyBits is an [aviary.ErrType].
func (s *Set[K]) Load(r io.Reader) error { return s.encoder().Load(r) }

// LoadFile is Load from the named file, by the rules of [aviary.LoadFile].
func (s *Set[K]) LoadFile(name string) error { return s.encoder().LoadFile(name) }
