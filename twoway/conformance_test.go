package twoway

import (
	"testing"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// opener opens Maps with the paper's parameters taken from base.
func opener[K comparable, V any](base Config[K]) dicttest.Opener[K, V] {
	return func(c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
		base.Capacity, base.Seed, base.Hash = c.Capacity, c.Seed, c.Hash
		m, err := NewWith[K, V](base)
		return dicttest.Adapt[K, V](m, err, func(m *Map[K, V]) error { return m.t.check() }, func(s Stats) dicttest.Gauges {
			return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.QueueLength, Rebuilds: s.Skipped}
		})
	}
}

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	return opener[K, V](Config[K]{})(c)
}

var subject = dicttest.Subject{
	Open: dicttest.Instantiate(open, open, open, open, open, open),
	New:  func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
}

func TestConformance(t *testing.T) { subject.Run(t) }
func FuzzOperations(f *testing.F)  { subject.Fuzz(f) }
