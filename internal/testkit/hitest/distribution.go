package hitest

import (
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/aviary/aviary/internal/history/secret"
)

// Secrets is a seeded stand-in for secret randomness, which counts its draws.
type Secrets struct {
	Draws  int
	mu     sync.Mutex
	source rand.PCG
}

// SeedSecrets makes secret randomness reproducible for the rest of a test.
func SeedSecrets(t testing.TB, seed uint64) *Secrets {
	s := &Secrets{source: *rand.NewPCG(seed, 0)}
	t.Cleanup(secret.Substitute(s))
	return s
}

// Uint64 implements [rand.Source].
func (s *Secrets) Uint64() uint64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.Draws++
	return s.source.Uint64()
}

// A History builds a structure afresh and returns what an observer sees of it.
type History func() string

// ExpectAlike fails if a chi-squared test tells the histories apart, which for
// equal distributions happens about once in 30,000 seeds.
func ExpectAlike(t testing.TB, trials int, histories ...History) {
	t.Helper()
	if z := deviation(t, trials, histories); z > critical {
		t.Errorf("the histories can be told apart: chi-squared is %.1f standard deviations high", z)
	}
}

// ExpectUnlike fails unless the same test does tell them apart.
func ExpectUnlike(t testing.TB, trials int, histories ...History) {
	t.Helper()
	if z := deviation(t, trials, histories); z <= critical {
		t.Errorf("the leak went unnoticed: chi-squared is %.1f standard deviations high", z)
	}
}

const critical = 4

// deviation returns Pearson's statistic for homogeneity, transformed after Wilson
// and Hilferty to be standard normal if the distributions are equal.
func deviation(t testing.TB, trials int, histories []History) float64 {
	t.Helper()
	counts := map[string][]float64{}
	for i, history := range histories {
		for range trials {
			seen := history()
			if counts[seen] == nil {
				counts[seen] = make([]float64, len(histories))
			}
			counts[seen][i]++
		}
	}

	// The statistic needs about five of each outcome, so rarer ones count as one.
	var rows [][]float64
	rare := make([]float64, len(histories))
	for _, row := range counts {
		if mean(row) >= 5 {
			rows = append(rows, row)
			continue
		}
		for i, n := range row {
			rare[i] += n
		}
	}
	if mean(rare) >= 5 {
		rows = append(rows, rare)
	}
	if len(rows) < 2 || mean(rare) > float64(trials)/2 {
		t.Fatalf("%d outcomes in %d trials are too few or too many to compare", len(counts), trials)
	}

	statistic := 0.0
	for _, row := range rows {
		expected := mean(row)
		for _, n := range row {
			statistic += (n - expected) * (n - expected) / expected
		}
	}
	freedom := float64((len(rows) - 1) * (len(histories) - 1))
	variance := 2 / (9 * freedom)
	return (math.Cbrt(statistic/freedom) - 1 + variance) / math.Sqrt(variance)
}

func mean(xs []float64) (sum float64) {
	for _, x := range xs {
		sum += x
	}
	return sum / float64(len(xs))
}
