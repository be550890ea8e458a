package main

import (
	"iter"
	"math/rand/v2"
	"net"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/aviary/aviary/concurrent"
)

// A policy gives each client a bucket that holds burst tokens and gains one in each
// interval. A request takes a token.
type policy struct {
	interval time.Duration
	burst    int
}

// A bucket is kept as the time at which it will be full, since that says how many
// tokens it has at any other. The zero value is a full bucket.
type bucket time.Duration

// take returns b with one token less or, if it has none, as it is with the time until
// it has one.
func (p policy) take(b bucket, now time.Duration) (_ bucket, wait time.Duration) {
	full := max(time.Duration(b), now) + p.interval
	if wait = full - now - time.Duration(p.burst)*p.interval; wait > 0 {
		return b, wait
	}
	return bucket(full), 0
}

// idle reports whether b is full, and so the same as no bucket at all.
func (b bucket) idle(now time.Duration) bool { return time.Duration(b) <= now }

// A limiter keeps a bucket for each client.
type limiter interface {
	// take takes a token, or returns how long the client must wait for one.
	take(client string) (wait time.Duration)

	// expire forgets the clients whose buckets are full, and returns how many it has
	// forgotten since the last call.
	expire() int
}

// A clock returns the time since some start. It never goes back.
type clock func() time.Duration

// A mapLimiter keeps its buckets in a concurrent.Map, in the slots themselves.
type mapLimiter struct {
	policy  policy
	now     clock
	buckets concurrent.Map[string, bucket]
	expired atomic.Int64 // since the last call of expire
}

// One new client in sweepEvery looks at sweepSize buckets, and drops those that are idle. So the
// map settles where a quarter are, however many clients there have been.
const sweepEvery, sweepSize = 16, 64

func (l *mapLimiter) take(client string) (wait time.Duration) {
	var known bool
	l.buckets.Compute(client, func(b bucket, ok bool) (bucket, bool) {
		// Reading the clock here puts each client's requests in order of time.
		b, wait = l.policy.take(b, l.now())
		known = ok
		return b, true
	})
	if !known && rand.IntN(sweepEvery) == 0 {
		l.sweep(l.buckets.Sample(sweepSize))
	}
	return wait
}

func (l *mapLimiter) expire() int {
	l.sweep(l.buckets.All())
	return int(l.expired.Swap(0))
}

// sweep drops those of some buckets that are idle.
func (l *mapLimiter) sweep(buckets iter.Seq2[string, bucket]) {
	now, expired := l.now(), int64(0)
	for client, b := range buckets {
		if !b.idle(now) {
			continue
		}
		// The client may have come back since its bucket was read. Deleting that
		// would give it a full one, so look again, atomically.
		l.buckets.Compute(client, func(b bucket, ok bool) (bucket, bool) {
			if ok && b.idle(now) {
				expired++
			}
			return b, !b.idle(now)
		})
	}
	l.expired.Add(expired)
}

// limit is the middleware. It passes a request to next if its client has a token, and
// otherwise answers 429 Too Many Requests.
func limit(l limiter, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		client, _, err := net.SplitHostPort(r.RemoteAddr)
		if err != nil {
			client = r.RemoteAddr
		}
		if wait := l.take(client); wait > 0 {
			w.Header().Set("Retry-After", strconv.Itoa(int((wait+time.Second-1)/time.Second)))
			w.WriteHeader(http.StatusTooManyRequests)
			return
		}
		next.ServeHTTP(w, r)
	})
}
