// Ratelimit is an HTTP middleware that keeps a token bucket for each client in a
// concurrent.Map, takes tokens with Compute, and expires idle clients through Sample as new
// ones arrive, so its memory is bounded however many there are.
//
//	go run ./examples/ratelimit [-clients n] [-rate n] [-burst n] [-goroutines n] [-for duration]
//
// It calls the handler in this process, checks that no client got more than its
// share, and prints throughput and memory beside those of the same middleware on a
// sync.Map. The middleware is all in limiter.go.
package main

import (
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/aviary/aviary/examples/internal/cli"
)

const (
	maxClients    = 10_000_000
	maxRate       = 1_000_000 // also the largest burst
	maxGoroutines = 1000
	maxDuration   = time.Hour
)

type options struct {
	clients, rate, burst, goroutines int
	duration                         time.Duration
}

func main() { cli.Main("ratelimit", command) }

func command(args []string, out io.Writer) error {
	c := cli.New("ratelimit", "Shows an HTTP rate limiter on a concurrent.Map. It calls the handler in this process, checks\n"+
		"that no client got more than its share, and prints throughput and memory beside sync.Map's.")
	var o options
	c.IntVar(&o.clients, "clients", 500_000, "send requests from `n` addresses")
	c.IntVar(&o.rate, "rate", 2, "allow each client `n` requests per second")
	c.IntVar(&o.burst, "burst", 10, "allow each client `n` requests at once")
	c.IntVar(&o.goroutines, "goroutines", min(runtime.GOMAXPROCS(0), maxGoroutines), "send requests from `n` goroutines")
	c.DurationVar(&o.duration, "for", 2*time.Second, "drive each map for this `duration`")
	if err := c.Parse(args, out, func() error { return o.check() }); err != nil {
		return err
	}
	return run(out, o)
}

var limiters = []struct {
	name string
	open opener
}{
	{"concurrent.Map", func(p policy, now clock) limiter { return &mapLimiter{policy: p, now: now} }},
	{"sync.Map", func(p policy, now clock) limiter { return &syncLimiter{policy: p, now: now} }},
}

func (o options) check() error {
	for _, f := range []struct {
		name        string
		value, most int
	}{
		{"clients", o.clients, maxClients},
		{"rate", o.rate, maxRate},
		{"burst", o.burst, maxRate},
		{"goroutines", o.goroutines, maxGoroutines},
	} {
		if f.value < 1 || f.value > f.most {
			return fmt.Errorf("-%s is %d; it must be from 1 to %d", f.name, f.value, f.most)
		}
	}
	if o.duration < time.Millisecond || o.duration > maxDuration {
		return fmt.Errorf("-for is %v; it must be from %v to %v", o.duration, time.Millisecond, maxDuration)
	}
	return nil
}

func run(out io.Writer, o options) error {
	rate := time.Duration(o.rate)
	ld := load{policy{(time.Second + rate - 1) / rate, o.burst}, addresses(o.clients), o.goroutines, o.duration}
	fmt.Fprintf(out, "Clients: %d, each allowed %d at once and %d per second. Goroutines: %d, for %v.\n\n", o.clients, o.burst, o.rate, o.goroutines, o.duration)
	const row = "%-14s %12v %10v %10v %10v %16v %16v\n"
	fmt.Fprintf(out, row, "", "requests/s", "allowed", "refused", "expired", "most of a share", "bytes per client")
	for _, l := range limiters {
		got, err := ld.drive(l.open)
		if err != nil {
			return fmt.Errorf("%s: %w", l.name, err)
		}
		fmt.Fprintf(out, row, l.name, int(float64(got.requests)/got.elapsed.Seconds()), got.allowed, got.requests-got.allowed, got.expired,
			fmt.Sprint(got.most, " of ", ld.policy.share(got.elapsed)), fmt.Sprintf("%.0f", ld.bytesPerClient(l.open)))
	}
	_, err := fmt.Fprintln(out, "\nNo client got more than its share.")
	return err
}
