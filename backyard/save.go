package backyard

import (
	"fmt"
	"io"
	"math/bits"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/wire"
)

// Save writes s as [aviary.Save] writes a dictionary from K to struct{}, in
// linear time and constant memory. The file holds each key at its type's full
// width, and its order may reveal how the Set came about.
func (s *Set[K]) Save(w io.Writer) error {
	return wire.Write(w, s.Len(), func(yield func(K, struct{}) bool) {
		s.All()(func(key K) bool { return yield(key, struct{}{}) })
	})
}

// Load adds the keys of a saved Set, or of any saved dictionary from K to
// struct{}, by the rules of [aviary.Load]: all or nothing, in linear time, and
// with a temporary copy of the keys at their full width. A key wider than
// SetConfig.KeyBits is an [aviary.ErrType].
func (s *Set[K]) Load(r io.Reader) error {
	return wire.Read(r, func(b *wire.Batch[K, struct{}]) error {
		for key := range b.All() {
			if !s.bins.perm.fits(uint64(key)) {
				return fmt.Errorf("%w: key %d has %d bits, but SetConfig.KeyBits is %d",
					aviary.ErrType, uint64(key), bits.Len64(uint64(key)), s.bins.perm.width())
			}
		}
		for key := range b.Scattered() {
			s.Insert(key)
		}
		return nil
	})
}
