package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A load is the requests that drive a limiter. Half come from a few greedy clients,
// and the rest from all the clients alike.
type load struct {
	policy     policy
	addresses  []string // one for each client
	goroutines int
	duration   time.Duration
}

const (
	greedy = 100 // clients
	sweeps = 4   // calls of expire during a load
)

// addresses returns n different addresses of the form that net/http gives a handler.
func addresses(n int) []string {
	list := make([]string, n)
	for i := range list {
		list[i] = netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, byte(i >> 16), byte(i >> 8), byte(i)}), 49152).String()
	}
	return list
}

// An opener returns an empty limiter.
type opener func(policy, clock) limiter

// An outcome is what a limiter made of a load.
type outcome struct {
	requests, allowed, expired int
	most                       int // allowed to one client
	elapsed                    time.Duration
}

// share returns the most requests that one client may be allowed in a time.
func (p policy) share(elapsed time.Duration) int { return p.burst + int(elapsed/p.interval) }

// drive calls the middleware as a server would, but with no network. It returns an
// error if a client got more than its share.
func (ld load) drive(open opener) (o outcome, err error) {
	var (
		all      sync.WaitGroup
		stop     atomic.Bool
		requests atomic.Int64
		allowed  = make([]atomic.Int64, len(ld.addresses))
	)
	runtime.GC()
	start := time.Now()
	l := open(ld.policy, func() time.Duration { return time.Since(start) })
	handler := limit(l, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusOK) }))
	for g := range ld.goroutines {
		all.Go(func() {
			random, w, r := rand.New(rand.NewPCG(1, uint64(g))), &response{header: http.Header{}}, new(http.Request)
			n := int64(0)
			for ; n == 0 || !stop.Load(); n++ {
				among := len(ld.addresses)
				if n%2 == 0 {
					among = min(among, greedy)
				}
				client := random.IntN(among)
				r.RemoteAddr = ld.addresses[client]
				if handler.ServeHTTP(w, r); w.status == http.StatusOK {
					allowed[client].Add(1)
				}
			}
			requests.Add(n)
		})
	}
	timer := time.AfterFunc(ld.duration, func() { stop.Store(true) })
	defer timer.Stop()
	for i := 1; i <= sweeps && !stop.Load(); i++ {
		time.Sleep(ld.duration/(sweeps+1)*time.Duration(i) - time.Since(start))
		o.expired += l.expire()
	}
	all.Wait()

	o.requests, o.elapsed = int(requests.Load()), time.Since(start)
	for client := range allowed {
		n := int(allowed[client].Load())
		if share := ld.policy.share(o.elapsed); n > share {
			return o, fmt.Errorf("%s was allowed %d requests in %v; its share is %d", ld.addresses[client], n, o.elapsed, share)
		}
		o.allowed, o.most = o.allowed+n, max(o.most, n)
	}
	return o, nil
}

// A response is an http.ResponseWriter that keeps the status and drops the body.
type response struct {
	header http.Header
	status int
}

func (r *response) Header() http.Header            { return r.header }
func (r *response) WriteHeader(status int)         { r.status = status }
func (r *response) Write(body []byte) (int, error) { return len(body), nil }

// bytesPerClient returns the live heap of a limiter that has seen every client,
// without the text of their addresses.
func (ld load) bytesPerClient(open opener) float64 {
	before := liveHeap()
	l := open(ld.policy, func() time.Duration { return 0 })
	for _, address := range ld.addresses {
		l.take(address)
	}
	held := liveHeap() - before
	runtime.KeepAlive(l)
	runtime.KeepAlive(ld.addresses)
	return max(held, 0) / float64(len(ld.addresses))
}

func liveHeap() float64 {
	runtime.GC()
	runtime.GC() // the first only moves pooled objects to the victim cache
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
