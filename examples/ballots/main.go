// Ballots casts the same votes in two orders, the second time with one more that
// is then withdrawn, and shows where each kind of table leaves them.
//
// The order in which people vote is public, so a layout that follows it ties
// ballots to voters. Those of linear and hicuckoo are the same both times.
//
//	go run ./examples/ballots [-ballots n] [-seed n]
package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/examples/internal/cli"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
)

const (
	maxBallots = 1_000_000
	shown      = 8 // ballots printed from each layout
)

// A ballot has no pointers, so the table holds all of it and can wipe it.
type ballot struct {
	receipt   uint32 // random, and known only to the voter
	candidate byte
}

type box = aviary.Dictionary[uint32, byte]

func main() { cli.Main("ballots", command) }

func command(args []string, out io.Writer) error {
	c := cli.New("ballots", "Shows which kinds of table give away the order of the same votes, cast in two orders.")
	n := c.Int("ballots", 100, "cast `n` ballots that count")
	seed := c.Uint64("seed", 1, "draw the votes and the hash functions from this `number`")
	if err := c.Parse(args, out, func() error { return check(*n) }); err != nil {
		return err
	}
	return run(out, *n, *seed)
}

func check(n int) error {
	if n < 1 || n > maxBallots {
		return fmt.Errorf("-ballots is %d; it must be from 1 to %d", n, maxBallots)
	}
	return nil
}

func run(w io.Writer, n int, seed uint64) error {
	r := rand.New(rand.NewPCG(seed, 0))
	all := drawBallots(r, n+1)
	counted, withdrawn := all[:n], all[n]
	shuffled := slices.Clone(all)
	r.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })

	// Every table has the same seed, so that only its history can set it apart.
	// A real election would use hashfn.NewSeed.
	tableSeed := hashfn.SeedOf(seed)
	var report strings.Builder
	fmt.Fprintf(&report, "%d ballots; in the second order %v is also cast, then withdrawn.\n", n, withdrawn)
	for _, kind := range []struct {
		name string
		open func() (box, error)
	}{
		{"linear.Map", func() (box, error) { return linear.NewWith[uint32, byte](linear.Config[uint32]{Seed: tableSeed}) }},
		{"hicuckoo.Map", func() (box, error) { return hicuckoo.NewWith[uint32, byte](hicuckoo.Config[uint32]{Seed: tableSeed}) }},
		{"cuckoo.Classic", func() (box, error) {
			return cuckoo.NewClassicWith[uint32, byte](cuckoo.ClassicConfig[uint32]{Seed: tableSeed})
		}},
	} {
		first, err1 := kind.open()
		second, err2 := kind.open()
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		cast(first, counted)
		cast(second, shuffled)
		second.Delete(withdrawn.receipt)
		compare(&report, kind.name, layout(first), layout(second))
	}
	_, err := io.WriteString(w, report.String())
	return err
}

func (b ballot) String() string { return fmt.Sprintf("%06x:%c", b.receipt, b.candidate) }

// drawBallots returns n ballots with different receipts.
func drawBallots(r *rand.Rand, n int) []ballot {
	ballots, issued := make([]ballot, 0, n), map[uint32]bool{}
	for len(ballots) < n {
		if receipt := r.Uint32N(1 << 24); !issued[receipt] {
			issued[receipt] = true
			ballots = append(ballots, ballot{receipt, "ABC"[r.IntN(3)]})
		}
	}
	return ballots
}

func cast(into box, ballots []ballot) {
	for _, b := range ballots {
		into.Insert(b.receipt, b.candidate)
	}
}

// layout returns the ballots in the order of All, which follows their places in memory.
func layout(of box) (ballots []ballot) {
	for receipt, candidate := range of.All() {
		ballots = append(ballots, ballot{receipt, candidate})
	}
	return ballots
}

func compare(w io.Writer, name string, first, second []ballot) {
	differing := 0
	for i := range first {
		if first[i] != second[i] {
			differing++
		}
	}
	if differing == 0 {
		fmt.Fprintf(w, "\n%s: the same layout\n", name)
	} else {
		fmt.Fprintf(w, "\n%s: the layouts differ in %d of %d places\n", name, differing, len(first))
	}
	for i, ballots := range [][]ballot{first, second} {
		digest := sha256.Sum256(fmt.Append(nil, ballots))
		fmt.Fprintf(w, "  order %d: digest %x, begins %v\n", i+1, digest[:6], ballots[:min(shown, len(ballots))])
	}
}
