package concurrent

import (
	"testing"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	m, err := NewWith[K, V](Config[K](c))
	return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, func(s Stats) dicttest.Gauges {
		return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Overflowed}
	})
}

var subject = dicttest.Subject{
	Open:          dicttest.Instantiate(open, open, open, open, open, open),
	New:           func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
	ClearReplaces: true,
}

func TestConformance(t *testing.T) { subject.Run(t) }
func FuzzMap(f *testing.F)         { subject.Fuzz(f) }
