package main

import (
	"sync"
	"sync/atomic"
	"time"
)

// A syncLimiter is a limiter on a sync.Map, for comparison. That has no Compute, so
// each bucket is an object of its own, changed by compare-and-swap. Expiry marks it
// as gone before deleting it, or else a request could take a token from a bucket that
// is no longer in the map.
type syncLimiter struct {
	policy  policy
	now     clock
	buckets sync.Map // from string to *atomic.Int64
}

const gone = -1

func (l *syncLimiter) take(client string) time.Duration {
	for {
		v, ok := l.buckets.Load(client)
		if !ok {
			v, _ = l.buckets.LoadOrStore(client, new(atomic.Int64))
		}
		shared := v.(*atomic.Int64)
		old := shared.Load()
		if old == gone {
			l.buckets.CompareAndDelete(client, v)
		} else if b, wait := l.policy.take(bucket(old), l.now()); wait > 0 || shared.CompareAndSwap(old, int64(b)) {
			return wait
		}
	}
}

func (l *syncLimiter) expire() (expired int) {
	now := l.now()
	for client, v := range l.buckets.Range {
		shared := v.(*atomic.Int64)
		if old := shared.Load(); old != gone && bucket(old).idle(now) && shared.CompareAndSwap(old, gone) {
			l.buckets.CompareAndDelete(client, v)
			expired++
		}
	}
	return expired
}
