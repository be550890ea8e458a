package aviary_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/orient"
	"github.com/aviary/aviary/twoway"
)

// A loop through an interface always allocates, so the conformance suite cannot
// check this, and each table needs a loop of its own.
func TestLoopsAllocateNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 2000
	a, b := cuckoo.New[int, int](n), cuckoo.NewClassic[int, int](n)
	c, d := deamortized.New[int, int](n), backyard.New[int, int](n)
	e, f := twoway.New[int, int](n), orient.New[int, int](n)
	g, set := hicuckoo.New[int, int](n), backyard.NewSet[uint](n)
	h, p := openaddr.New[int, int](n), perfect.New[int, int](n)
	shared, compact := concurrent.New[int, int](n), linear.New[int, int](n)
	for key := range n {
		for _, table := range []dicttest.Table[int, int]{a, b, c, d, e, f, g, h, p, shared, compact} {
			table.Insert(key, key)
		}
		set.Insert(uint(key))
	}

	// Each of these passes the keys to a body, until it returns false.
	seen, drain := 0, false
	body := func(remove func()) bool {
		if seen++; drain {
			remove()
		}
		return !drain
	}
	loops := map[string]func(){
		"cuckoo":      func() { a.All()(func(k, _ int) bool { return body(func() { a.Delete(k) }) }) },
		"Classic":     func() { b.All()(func(k, _ int) bool { return body(func() { b.Delete(k) }) }) },
		"deamortized": func() { c.All()(func(k, _ int) bool { return body(func() { c.Delete(k) }) }) },
		"backyard":    func() { d.All()(func(k, _ int) bool { return body(func() { d.Delete(k) }) }) },
		"twoway":      func() { e.All()(func(k, _ int) bool { return body(func() { e.Delete(k) }) }) },
		"orient":      func() { f.All()(func(k, _ int) bool { return body(func() { f.Delete(k) }) }) },
		"hicuckoo":    func() { g.All()(func(k, _ int) bool { return body(func() { g.Delete(k) }) }) },
		"concurrent":  func() { shared.All()(func(k, _ int) bool { return body(func() { shared.Delete(k) }) }) },
		"linear":      func() { compact.All()(func(k, _ int) bool { return body(func() { compact.Delete(k) }) }) },
		"Set":         func() { set.All()(func(k uint) bool { return body(func() { set.Delete(k) }) }) },
		"openaddr":    func() { h.All()(func(int, int) bool { return body(nil) }) },
		"perfect":     func() { p.All()(func(int, int) bool { return body(nil) }) },
	}
	for name, loop := range loops {
		seen, drain = 0, false
		require.Zero(t, dicttest.Allocated(loop), name)
		require.Equal(t, n, seen, name)
		if name == "openaddr" || name == "perfect" { // one has no Delete, and the other's allocates
			continue
		}
		seen, drain = 0, true
		require.Zero(t, dicttest.Allocated(func() {
			for range n + 1 {
				loop()
			}
		}), "draining %s", name)
		require.Equal(t, n, seen, name)
	}
}
