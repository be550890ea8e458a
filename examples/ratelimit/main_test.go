package main

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
)

// eachLimiter runs f on limiters that allow 3 requests at once and one every 2 seconds,
// by a clock that f sets.
func eachLimiter(t *testing.T, f func(t *testing.T, l limiter, now *atomic.Int64)) {
	for _, l := range limiters {
		t.Run(l.name, func(t *testing.T) {
			var now atomic.Int64
			f(t, l.open(policy{2 * time.Second, 3}, func() time.Duration { return time.Duration(now.Load()) }), &now)
		})
	}
}

func TestAClientGetsItsBurstAndThenItsRate(t *testing.T) {
	eachLimiter(t, func(t *testing.T, l limiter, now *atomic.Int64) {
		handler := limit(l, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "served") }))
		for i, c := range []struct {
			at             time.Duration
			address, retry string
		}{
			{0, "192.0.2.1:1", ""},
			{0, "192.0.2.1:2", ""},
			{0, "192.0.2.1", ""},
			{0, "192.0.2.1:3", "2"},
			{0, "[2001:db8::1]:1", ""},
			{2*time.Second - 1, "192.0.2.1:1", "1"},
			{2 * time.Second, "192.0.2.1:1", ""},
			{2 * time.Second, "192.0.2.1:1", "2"},
			{time.Hour, "192.0.2.1:1", ""},
			{time.Hour, "192.0.2.1:1", ""},
			{time.Hour, "192.0.2.1:1", ""},
			{time.Hour, "192.0.2.1:1", "2"},
		} {
			now.Store(int64(c.at))
			w := httptest.NewRecorder()
			handler.ServeHTTP(w, &http.Request{RemoteAddr: c.address})
			require.Equal(t, c.retry, w.Header().Get("Retry-After"), i)
			require.Equal(t, c.retry != "", w.Code == http.StatusTooManyRequests, i)
			require.Equal(t, c.retry == "", w.Body.String() == "served", i)
		}
	})
}

func TestOnlyFullBucketsExpire(t *testing.T) {
	eachLimiter(t, func(t *testing.T, l limiter, now *atomic.Int64) {
		for _, client := range []string{"once", "twice", "twice"} {
			l.take(client)
		}
		for _, want := range []int{0, 0, 1, 0, 1, 0} {
			require.Equal(t, want, l.expire())
			now.Add(int64(time.Second))
		}
	})
}

func TestExpiryBesideRequestsGivesNoExtraTokens(t *testing.T) {
	eachLimiter(t, func(t *testing.T, l limiter, now *atomic.Int64) {
		clients := addresses(500)
		for range 40 {
			now.Add(int64(time.Minute))
			var all sync.WaitGroup
			var allowed atomic.Int64
			all.Go(func() { l.expire() })
			for range 4 {
				all.Go(func() {
					for _, client := range clients {
						if l.take(client) == 0 {
							allowed.Add(1)
						}
					}
				})
			}
			all.Wait()
			require.EqualValues(t, 3*len(clients), allowed.Load())
		}
	})
}

func TestEndlessNewClientsTakeBoundedMemory(t *testing.T) {
	const active = 2000 // clients whose buckets are not yet full again
	var now time.Duration
	l, most := &mapLimiter{policy: policy{active, 1}, now: func() time.Duration { return now }}, 0
	for _, client := range addresses(50 * active) {
		now++
		l.take(client)
		most = max(most, l.buckets.Len())
	}
	require.Greater(t, most, active)
	require.Less(t, most, 2*active)
}

// lax is a limiter that allows everything.
type lax struct{}

func (lax) take(string) time.Duration { return 0 }
func (lax) expire() int               { return 0 }

func TestAClientOverItsShareIsAnError(t *testing.T) {
	ld := load{policy{time.Hour, 1}, addresses(1), 2, time.Millisecond}
	_, err := ld.drive(func(policy, clock) limiter { return lax{} })
	require.ErrorContains(t, err, "its share is 1")
}

func TestBucketsTakeUnderHalfTheMemory(t *testing.T) {
	ld := load{policy: policy{time.Second, 1}, addresses: addresses(10_000)}
	ours := ld.bytesPerClient(limiters[0].open)
	require.Greater(t, ours, 16.0)
	require.Less(t, ours, ld.bytesPerClient(limiters[1].open)/2)
}

func TestReportHasBothMaps(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(&out, options{clients: 1000, rate: 1000, burst: 2, goroutines: 2, duration: 20 * time.Millisecond}))
	require.Regexp(t, `(?s)concurrent\.Map +[1-9].* of .*sync\.Map +[1-9].* of .*No client got more`, out.String())
}

func TestFlagsOutOfRangeAreNamed(t *testing.T) {
	for want, o := range map[string]options{
		"-clients is 0; it must be from 1 to": {0, 1, 1, 1, time.Second},
		"-rate is -1":                         {1, -1, 1, 1, time.Second},
		"-burst is 1000001":                   {1, 1, maxRate + 1, 1, time.Second},
		"-goroutines is 0":                    {1, 1, 1, 0, time.Second},
		"-for is 0s; it must be from 1ms":     {1, 1, 1, 1, 0},
	} {
		require.ErrorContains(t, o.check(), want)
	}
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "ratelimit", main, "-rate=0", "-rate=0x")
}
