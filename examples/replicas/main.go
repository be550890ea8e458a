// Replicas shows that two dictionaries with nearly the same contents can save nearly
// the same file, however they came by them, so that a tool such as rsync has little to
// send. It compares four ways to save, by what the replicas must have in common:
//
//	linear.Map     a Seed
//	aviary.Sorted  nothing, but each save sorts the keys
//	hicuckoo.Map   a whole Config
//	cuckoo.Map     nothing is enough
//
// Usage:
//
//	go run ./examples/replicas [-entries n] [-differences n] [-seed n] [-dir DIR]
package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/examples/internal/cli"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
)

const maxEntries = 20_000_000

type options struct {
	entries, differences int
	seed                 uint64
	dir                  string
}

func main() { cli.Main("replicas", command) }

func command(args []string, out io.Writer) error {
	c := cli.New("replicas", "Shows how much of their saved files differs between two dictionaries that have\n"+
		"different histories and nearly the same contents.")
	var o options
	c.IntVar(&o.entries, "entries", 1_000_000, "give each replica about `n` entries")
	c.IntVar(&o.differences, "differences", 10, "let the replicas differ in `n` keys")
	c.Uint64Var(&o.seed, "seed", 1, "derive the shared seed and the histories from `n`")
	c.StringVar(&o.dir, "dir", "", "keep the files in this `directory`, as KIND-a.avy and KIND-b.avy")
	if err := c.Parse(args, out, func() error { return o.check() }); err != nil {
		return err
	}
	return run(out, o)
}

func (o options) check() error {
	switch {
	case o.entries < 1 || o.entries > maxEntries:
		return fmt.Errorf("-entries is %d; it must be from 1 to %d", o.entries, maxEntries)
	case o.differences < 0 || o.differences > o.entries:
		return fmt.Errorf("-differences is %d; it must be from 0 to -entries, which is %d", o.differences, o.entries)
	}
	return nil
}

type replica = aviary.Dictionary[uint64, uint64]

// A kind is a way to make replicas.
type kind struct {
	name, title string
	open        func(capacity int) (replica, error) // which it may ignore
}

func kinds(o options) []kind {
	// With a Capacity above both replicas' lengths, no resize point can fall between them.
	seed, roomy := hashfn.SeedOf(o.seed), o.entries+o.differences
	return []kind{
		{"linear", "linear.Map, with one Seed and different capacities", func(capacity int) (replica, error) {
			return linear.NewWith[uint64, uint64](linear.Config[uint64]{Seed: seed, Capacity: capacity})
		}},
		{"sorted", "aviary.Sorted of cuckoo.Map, with nothing in common", func(capacity int) (replica, error) {
			return aviary.Sorted(cuckoo.New[uint64, uint64](capacity)), nil
		}},
		{"hicuckoo", "hicuckoo.Map, with one Config", func(int) (replica, error) {
			return hicuckoo.NewWith[uint64, uint64](hicuckoo.Config[uint64]{Seed: seed, Capacity: roomy})
		}},
		{"cuckoo", "cuckoo.Map, with one Config", func(int) (replica, error) {
			return cuckoo.NewWith[uint64, uint64](cuckoo.Config[uint64]{Seed: seed, Capacity: roomy})
		}},
	}
}

func run(out io.Writer, o options) error {
	if o.dir != "" {
		if err := os.MkdirAll(o.dir, 0o777); err != nil {
			return err
		}
	}
	fmt.Fprintf(out, "Replicas a and b have %d entries and different histories, and differ in %d keys.\n", o.entries, o.differences)
	for _, k := range kinds(o) {
		if err := compare(out, o, k); err != nil {
			return err
		}
	}
	return nil
}

func compare(out io.Writer, o options, k kind) error {
	a, err := k.open(0)
	if err != nil {
		return err
	}
	b, err := k.open(3 * o.entries)
	if err != nil {
		return err
	}
	live(o, a, b)

	fmt.Fprintf(out, "\n%s\n", k.title)
	var files [2]bytes.Buffer
	for i, d := range []replica{a, b} {
		name := "ab"[i : i+1]
		if err := aviary.Save(&files[i], d); err != nil {
			return err
		}
		if o.dir != "" {
			if err := aviary.SaveFile(filepath.Join(o.dir, k.name+"-"+name+".avy"), d); err != nil {
				return err
			}
		}
		fmt.Fprintf(out, "  %-14s SHA-256 %x\n", name, sha256.Sum256(files[i].Bytes()))
	}

	catchUp(b, a)
	digest := sha256.New()
	if err := aviary.Save(digest, b); err != nil {
		return err
	}
	fmt.Fprintf(out, "  %-14s SHA-256 %x\n", "b, caught up", digest.Sum(nil))

	n, size := differing(files[0].Bytes(), files[1].Bytes()), files[0].Len()
	_, err = fmt.Fprintf(out, "  %d of a's %d bytes differ from b's (%.3f%%)\n", n, size, 100*float64(n)/float64(size))
	return err
}

// live takes two replicas through different histories.
func live(o options, a, b replica) {
	r := rand.New(rand.NewPCG(o.seed, 0))
	key := func(i int) uint64 { return uint64(i+1) * 0x9e3779b97f4a7c15 }
	for i := range o.entries {
		a.Insert(key(i), uint64(i))
	}

	// b gets the same entries in another order, among others that come and go.
	for _, i := range r.Perm(o.entries) {
		passing := key(2*o.entries + i)
		b.Insert(passing, 0)
		b.Insert(key(i), uint64(i))
		b.Delete(passing)
	}

	// Then it strays: it loses some keys, gains some, and changes some values.
	for n, i := range r.Perm(o.entries)[:o.differences] {
		switch n % 3 {
		case 0:
			b.Delete(key(i))
		case 1:
			b.Insert(key(o.entries+i), r.Uint64())
		case 2:
			b.Insert(key(i), r.Uint64())
		}
	}
}

// catchUp gives dst the contents of src.
func catchUp(dst, src replica) {
	aviary.DeleteFunc(dst, func(key, _ uint64) bool {
		_, ok := src.Lookup(key)
		return !ok
	})
	aviary.Copy(dst, src)
}
