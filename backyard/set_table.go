package backyard

import (
	"errors"
	"fmt"
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/param"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

const (
	// minSetCapacity fills one bin. A smaller bin would stay small as the Set
	// grew, and small bins overflow more.
	minSetCapacity = 181

	setKeyBytes = 8 // about the most that a Set spends on a key
)

// A set is both levels of a Set, with every key widened to 64 bits. A nil one is empty.
type set struct {
	bins setBins
	yard yard
}

// A keySize is the bytes in a key, which is what it takes in the backyard.
type keySize uintptr

func (size keySize) load(p unsafe.Pointer) uint64 {
	switch size {
	case 1:
		return uint64(*(*uint8)(p))
	case 2:
		return uint64(*(*uint16)(p))
	case 4:
		return uint64(*(*uint32)(p))
	}
	return *(*uint64)(p)
}

func (size keySize) store(p unsafe.Pointer, key uint64) {
	switch size {
	case 1:
		*(*uint8)(p) = uint8(key)
	case 2:
		*(*uint16)(p) = uint16(key)
	case 4:
		*(*uint32)(p) = uint32(key)
	default:
		*(*uint64)(p) = key
	}
}

func (size keySize) swap(a, b unsafe.Pointer) {
	key := size.load(a)
	size.store(a, size.load(b))
	size.store(b, key)
}

func (size keySize) hash(f *hashing.Function, p unsafe.Pointer) uint64 { return f.Word(size.load(p)) }

// setBins makes a succinct a firstLevel.
type setBins struct {
	succinct
	size keySize
}

func (b *setBins) home() deamortized.Home { return b }

// Adopt implements [deamortized.Home].
func (b *setBins) Adopt(entry unsafe.Pointer, _ uint64) (p loops.Position, ok bool) {
	image := b.perm.apply(b.size.load(entry))
	if at := b.seek(image); !b.add(&at) {
		return p, false
	}
	b.size.store(entry, 0)
	return positionOf(image), true
}

func (b *setBins) split(y *yard) (moves int) {
	b.index.Step(1, func(lo, hi, n int) bool {
		stride := b.cut.stride
		return b.headers.Reach(lo, hi, n, &y.budget) && b.words.Reach(lo*stride, hi*stride, n*stride, &y.budget)
	}, func(bin int) {
		moves = b.deal(bin)
		y.vacancy()
	})
	return moves
}

func (*setBins) tend(*yard, int) (moves int) { return 0 }

// newSet returns an empty set for a type of key, or what is wrong with c.
func newSet(key reflect.Type, c SetConfig) (*set, error) {
	err := errors.Join(
		capacity.Check("backyard", c.Capacity, setKeyBytes),
		param.Settle("backyard: SetConfig.KeyBits", &c.KeyBits, 1, key.Bits(), key.Bits()))
	if err != nil {
		return nil, err
	}
	width, size := c.KeyBits, keySize(key.Size())
	room := max(min(c.Capacity, 1<<min(width, 30)), minSetCapacity)

	source := hashing.NewSource(c.Seed, hashfn.Family[uint64](nil))
	s := &set{bins: setBins{makeSuccinct(makePermutation(source.Seed("permutation", 0), width), width, room), size}}
	typ := deamortized.Type{Entry: key, Swap: size.swap, Hash: size.hash}
	s.yard.init(typ, source.Function(), overflowOf(int(s.bins.slots), 1, setLoad), room, defaultMoves)
	return s, nil
}

func (s *set) contains(key uint64) bool {
	if s == nil || !s.bins.perm.fits(key) {
		return false
	}
	if s.bins.has(s.bins.perm.apply(key)) {
		return true
	}
	e, _ := s.inYard(key)
	return e != nil
}

// inYard returns the entry of key in the backyard and its place, or nil.
func (s *set) inYard(key uint64) (unsafe.Pointer, deamortized.Place) {
	if s.yard.Len() == 0 {
		return nil, 0
	}
	return s.yard.Find(s.yard.Hash.Word(key), func(e unsafe.Pointer) bool { return s.bins.size.load(e) == key })
}

func (s *set) insert(key uint64) (added bool) {
	if s == nil {
		panic(encode.ZeroTableWrite + "backyard.NewSet")
	}
	if invariant.Enabled {
		defer invariant.Check(s.check)
	}
	b, y := &s.bins, &s.yard
	if !b.perm.fits(key) {
		panic(s.admit(key).Error())
	}
	image := b.perm.apply(key)
	at := b.seek(image)
	if at.found {
		return false
	}
	if e, _ := s.inYard(key); e != nil {
		return false
	}
	w := work{moves: 1}
	if y.needsGrowth(b.len, b.index) {
		w.grown = y.grow(b, b.len)
		at = b.seek(image)
	}
	if !b.add(&at) {
		var e unsafe.Pointer
		e, w = y.spill(y.Hash.Word(key), w.grown)
		b.size.store(e, key)
	}
	y.finish(b, w)
	return true
}

// admit returns an error if key is too wide.
func (s *set) admit(key uint64) error {
	if s.bins.perm.fits(key) {
		return nil
	}
	return fmt.Errorf("backyard: key %d has %d bits, but SetConfig.KeyBits is %d", key, bits.Len64(key), s.bins.perm.width())
}

func (s *set) delete(key uint64) (deleted bool) {
	if s == nil || !s.bins.perm.fits(key) {
		return false
	}
	if invariant.Enabled {
		defer invariant.Check(s.check)
	}
	image := s.bins.perm.apply(key)
	at := s.bins.seek(image)
	if !at.found {
		e, place := s.inYard(key)
		if e != nil {
			s.bins.size.store(e, 0)
			s.yard.Remove(place)
		}
		return e != nil
	}
	if s.yard.Loops.Running() {
		s.yard.Loops.Removed(positionOf(image))
	}
	s.bins.remove(&at)
	s.yard.removed()
	return true
}

func (s *set) len() int {
	if s == nil {
		return 0
	}
	return s.bins.len + s.yard.Len()
}

func (s *set) clear() {
	if s == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(s.check)
	}
	s.bins.clear()
	s.yard.Clear()
}

func (s *set) clone() *set {
	c := &set{bins: setBins{s.bins.clone(), s.bins.size}}
	s.yard.cloneTo(&c.yard)
	return c
}

func (s *set) stats() SetStats {
	if s == nil {
		return SetStats{}
	}
	y := s.yard.Stats()
	return SetStats{
		Len:            s.len(),
		Capacity:       s.yard.room,
		KeyBits:        s.bins.perm.width(),
		Bins:           s.bins.index.Size(),
		BinSize:        int(s.bins.slots),
		Growing:        s.bins.index.Growing() || y.Growing,
		Backyard:       s.yard.Len(),
		Queued:         y.Queued,
		Bytes:          int(unsafe.Sizeof(*s)) + s.bins.headers.Bytes() + s.bins.words.Bytes() + y.Bytes,
		MostMoves:      s.yard.mostMoves,
		LongestQueue:   y.LongestQueue,
		QueueOverflows: y.QueueOverflows,
	}
}

// check reports the first broken invariant.
func (s *set) check() error {
	var buffer [maxSlots]uint64
	b, stored := &s.bins, 0
	for bin := b.index.Skip(0); bin < b.index.Size(); bin = b.index.Skip(bin + 1) {
		images, n := b.images(bin, &buffer), b.headers.At(bin).len()
		if len(images) != int(n) || n > b.slots {
			return fmt.Errorf("bin %d holds %d keys and counts %d, in %d slots", bin, len(images), n, b.slots)
		}
		stored += len(images)
		for slot, image := range images {
			key := b.perm.invert(image)
			inBin := b.has(b.perm.apply(key))
			if inYard, _ := s.inYard(key); !inBin || inYard != nil || slot > 0 && image <= images[slot-1] {
				return fmt.Errorf("key %d in bin %d is lost, repeated or out of order", key, bin)
			}
		}
		for slot := n; slot < b.slots; slot++ {
			if b.get(b.cutOf(bin), bin, slot) != 0 {
				return fmt.Errorf("vacant slot %d of bin %d is not zero", slot, bin)
			}
		}
	}
	if stored != b.len {
		return fmt.Errorf("%d keys are in bins and %d counted", stored, b.len)
	}
	return s.yard.Check(func(e unsafe.Pointer) unsafe.Pointer {
		e, _ = s.inYard(b.size.load(e))
		return e
	})
}
