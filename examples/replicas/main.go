// Replicas shows that two hicuckoo dictionaries with nearly the same contents
// save nearly the same file, however they came by them, so that a tool such as
// rsync has little to send. It does the same with cuckoo.Map for contrast.
//
//	go run ./examples/replicas [-entries n] [-differences n] [-dir DIR]
package main

import (
	"bytes"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
)

const maxEntries = 20_000_000

type options struct {
	entries, differences int
	seed                 uint64
	dir                  string
}

func main() {
	var o options
	flag.IntVar(&o.entries, "entries", 1_000_000, "give each replica about `n` entries")
	flag.IntVar(&o.differences, "differences", 10, "let the replicas differ in `n` keys")
	flag.Uint64Var(&o.seed, "seed", 1, "derive the shared seed and the histories from `n`")
	flag.StringVar(&o.dir, "dir", "", "keep the files in this `directory`, as KIND-a.avy and KIND-b.avy")
	flag.Parse()
	if flag.NArg() > 0 {
		fmt.Fprintf(os.Stderr, "replicas: unexpected argument %q\n", flag.Arg(0))
		flag.Usage()
		os.Exit(2)
	}
	if err := run(os.Stdout, o); err != nil {
		fmt.Fprintln(os.Stderr, "replicas:", err)
		os.Exit(1)
	}
}

type replica = aviary.Dictionary[uint64, uint64]

func run(out io.Writer, o options) error {
	switch {
	case o.entries < 1 || o.entries > maxEntries:
		return fmt.Errorf("-entries is %d; it must be from 1 to %d", o.entries, maxEntries)
	case o.differences < 0 || o.differences > o.entries:
		return fmt.Errorf("-differences is %d; it must be from 0 to -entries, which is %d", o.differences, o.entries)
	case o.dir != "":
		if err := os.MkdirAll(o.dir, 0o777); err != nil {
			return err
		}
	}
	// Replicas share a whole Config. With a Capacity above both their lengths,
	// no resize point can fall between the two.
	seed, capacity := hashfn.SeedOf(o.seed), o.entries+o.differences
	fmt.Fprintf(out, "Replicas a and b have %d entries and different histories, and differ in %d keys.\n", o.entries, o.differences)
	err := compare(out, o, "hicuckoo", func() (replica, error) {
		return hicuckoo.NewWith[uint64, uint64](hicuckoo.Config[uint64]{Seed: seed, Capacity: capacity})
	})
	if err != nil {
		return err
	}
	return compare(out, o, "cuckoo", func() (replica, error) {
		return cuckoo.NewWith[uint64, uint64](cuckoo.Config[uint64]{Seed: seed, Capacity: capacity})
	})
}

func compare(out io.Writer, o options, kind string, open func() (replica, error)) error {
	a, err := open()
	if err != nil {
		return err
	}
	b, err := open()
	if err != nil {
		return err
	}
	live(o, a, b)

	fmt.Fprintf(out, "\n%s.Map\n", kind)
	var files [2]bytes.Buffer
	for i, d := range []replica{a, b} {
		name := "ab"[i : i+1]
		if err := aviary.Save(&files[i], d); err != nil {
			return err
		}
		if o.dir != "" {
			if err := aviary.SaveFile(filepath.Join(o.dir, kind+"-"+name+".avy"), d); err != nil {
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
