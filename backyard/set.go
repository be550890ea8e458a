package backyard

import (
	"errors"
	"fmt"
	"math/bits"
	"unsafe"

	"golang.org/x/exp/constraints"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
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

// SetConfig configures a [Set]. The zero value is ready to use.
type SetConfig struct {
	// Capacity is the number of keys that fit before the Set grows.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// KeyBits promises that every key is below 2^KeyBits (log u in the paper).
	// Each bit less saves a bit per key. Zero means the width of the key's type.
	KeyBits int
}

// A Set is an exact set of unsigned integers that takes less space than an
// array of them, once it holds some tens of thousands and is nearly full. Every
// Insert, Contains and Delete does a bounded amount of work. Make one with
// [NewSet] or [NewSetWith].
//
// Any number of goroutines may call Contains, Len, All, Stats and Clone at
// once. A writer needs the Set to itself.
//
// The zero value and a nil pointer read as empty, and Insert on one panics.
type Set[K constraints.Unsigned] struct {
	setEncoders[K]

	bins  setBins[K]
	yard  yard[K, struct{}]
	loops loops.Set
}

// This instantiation is for the compiler's sake, like that of Map.
var _ = (*Set[uint]).Insert

// setBins makes a succinct the first level for keys of some type.
type setBins[K constraints.Unsigned] struct{ succinct }

func (b *setBins[K]) Adopt(e deamortized.Entry[K, struct{}], _ uint64) bool {
	at := b.seek(b.perm.apply(uint64(e.Key)))
	return b.add(&at)
}

func (b *setBins[K]) split(y *yard[K, struct{}], budget *paged.Budget) (moves int) {
	b.index.Step(1, func(lo, hi, n int) bool {
		stride := b.cut.stride
		return b.headers.Reach(lo, hi, n, budget) && b.words.Reach(lo*stride, hi*stride, n*stride, budget)
	}, func(bin int) {
		moves = b.deal(bin)
		y.vacancy()
	})
	return moves
}

func (*setBins[K]) tend(*yard[K, struct{}], int) (moves int) { return 0 }

// NewSet returns an empty Set with room for n keys, in time proportional to n.
// Like make, it treats a negative or excessive n as 0.
func NewSet[K constraints.Unsigned](n int) *Set[K] {
	s, _ := NewSetWith[K](SetConfig{Capacity: capacity.Hint(n, setKeyBytes)})
	return s
}

// NewSetWith returns an empty Set, or an error that names each field of c that
// is out of range. It takes time proportional to c.Capacity, or to the number
// of possible keys if that is less.
func NewSetWith[K constraints.Unsigned](c SetConfig) (*Set[K], error) {
	s := new(Set[K])
	if err := s.init(c); err != nil {
		return nil, err
	}
	return s, nil
}

// init makes a zero s ready for use.
func (s *Set[K]) init(c SetConfig) error {
	typeBits := bits.Len64(uint64(^K(0)))
	err := errors.Join(
		capacity.Check("backyard", c.Capacity, setKeyBytes),
		param.Settle("backyard: SetConfig.KeyBits", &c.KeyBits, 1, typeBits, typeBits))
	if err != nil {
		return err
	}
	width := c.KeyBits
	room := max(min(c.Capacity, 1<<min(width, 30)), minSetCapacity)

	source := hashing.NewSource(c.Seed, hashfn.Family[K](nil))
	bins := makeSuccinct(makePermutation(source.Seed("permutation", 0), width), width, room)
	s.bins = setBins[K]{bins}
	s.yard = makeYard[K, struct{}](source.Draw(0), overflowOf(int(bins.slots), 1, setLoad), room, defaultMoves)
	s.yard.Loops = &s.loops
	encode.Bind(&s.setEncoders, s)
	return nil
}

// unmade reports whether s is nil or the zero value.
func (s *Set[K]) unmade() bool { return s == nil || s.IsZero() }

// own begins every write.
func (s *Set[K]) own() {
	if s.unmade() {
		panic(encode.Unmade + "backyard.NewSet")
	}
	encode.Bind(&s.setEncoders, s)
}

// Contains reports whether key is in s. It reads one bucket of one bin and, if
// that fails, two cells of the backyard and at most four places in its queue.
func (s *Set[K]) Contains(key K) bool {
	if s.unmade() {
		return false
	}
	if !s.bins.perm.fits(uint64(key)) {
		return false
	}
	return s.bins.has(s.bins.perm.apply(uint64(key))) || s.inYard(key)
}

func (s *Set[K]) inYard(key K) bool {
	if s.yard.Len() == 0 {
		return false
	}
	_, ok := s.yard.Lookup(key)
	return ok
}

// Insert adds key and reports whether it was absent. It places at most six
// keys, each of which shifts at most a bin's worth of bits. While the Set grows
// it also splits one bin and eight cells, and may allocate one page.
//
// It panics, changing nothing, if key is wider than SetConfig.KeyBits.
func (s *Set[K]) Insert(key K) (added bool) {
	s.own()
	if invariant.Enabled {
		defer invariant.Check(s.check)
	}
	if !s.bins.perm.fits(uint64(key)) {
		panic(s.admit(key).Error())
	}
	b, y := &s.bins, &s.yard
	at := b.seek(b.perm.apply(uint64(key)))
	switch {
	case at.found || s.inYard(key):
		return false
	case !y.needsGrowth(b.len, b.index) && b.add(&at):
		y.finish(b, 1, 0)
	default:
		y.add(b, b.len, b.index, deamortized.Entry[K, struct{}]{Key: key}, y.Hasher.Hash(key))
	}
	return true
}

// admit returns an error if key is too wide.
func (s *Set[K]) admit(key K) error {
	if s.bins.perm.fits(uint64(key)) {
		return nil
	}
	return fmt.Errorf("backyard: key %d has %d bits, but SetConfig.KeyBits is %d", uint64(key), bits.Len64(uint64(key)), s.bins.perm.width())
}

// Delete removes key and reports whether it was present. Beyond a Contains, it
// shifts at most a bin's worth of bits.
func (s *Set[K]) Delete(key K) (deleted bool) {
	if s.unmade() {
		return false
	}
	s.own()
	if invariant.Enabled {
		defer invariant.Check(s.check)
	}
	if !s.bins.perm.fits(uint64(key)) {
		return false
	}
	image := s.bins.perm.apply(uint64(key))
	at := s.bins.seek(image)
	if !at.found {
		_, deleted = s.yard.Delete(key, s.yard.Hasher.Hash(key))
		return deleted
	}
	if s.yard.Loops.Running() {
		s.yard.Loops.Removed(positionOf(image))
	}
	s.bins.remove(&at)
	s.yard.Deletions++
	s.yard.vacancy()
	return true
}

// Len returns the number of keys, in constant time.
func (s *Set[K]) Len() int {
	if s.unmade() {
		return 0
	}
	return s.bins.len + s.yard.Len()
}

// Clear removes every key and keeps the storage for reuse. It takes time
// proportional to the capacity.
func (s *Set[K]) Clear() {
	if s.unmade() {
		return
	}
	s.own()
	if invariant.Enabled {
		defer invariant.Check(s.check)
	}
	s.yard.Loops.Cleared()
	s.bins.clear()
	s.yard.Clear()
}

// Clone returns a copy of s, in time proportional to the capacity.
func (s *Set[K]) Clone() *Set[K] {
	if s.unmade() {
		return NewSet[K](0)
	}
	c := &Set[K]{bins: setBins[K]{s.bins.clone()}, yard: s.yard.clone()}
	c.yard.Loops = &c.loops
	encode.Bind(&c.setEncoders, c)
	return c
}

// SetStats describes a [Set]. The records and counts cover its whole life.
type SetStats struct {
	Len      int  // keys
	Capacity int  // keys that fit before the bins next double
	KeyBits  int  // width of the widest key that Insert accepts
	Bins     int  // bins in the first level
	BinSize  int  // slots in each
	Growing  bool // whether a doubling is under way
	Backyard int  // keys outside the bins
	Queued   int  // those of them that are waiting for a cell
	Bytes    int  // memory held

	MostMoves      int // most moves that one Insert has made, growth included
	LongestQueue   int // most keys that have waited at once
	QueueOverflows int // as in [Stats]
}

// Stats describes s in constant time.
func (s *Set[K]) Stats() SetStats {
	if s.unmade() {
		return SetStats{}
	}
	y := s.yard.Stats()
	return SetStats{
		Len:            s.Len(),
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
func (s *Set[K]) check() error {
	var buffer [maxSlots]uint64
	b, stored := &s.bins, 0
	for bin := b.index.Skip(0); bin < b.index.Size(); bin = b.index.Skip(bin + 1) {
		images, n := b.images(bin, &buffer), b.headers.At(bin).len()
		if len(images) != int(n) || n > b.slots {
			return fmt.Errorf("bin %d holds %d keys and counts %d, in %d slots", bin, len(images), n, b.slots)
		}
		stored += len(images)
		for slot, image := range images {
			key := K(b.perm.invert(image))
			inBin := b.has(b.perm.apply(uint64(key)))
			if _, inYard := s.yard.Lookup(key); !inBin || inYard || slot > 0 && image <= images[slot-1] {
				return fmt.Errorf("key %d in bin %d is lost, repeated or out of order", uint64(key), bin)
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
	return s.yard.Check()
}
