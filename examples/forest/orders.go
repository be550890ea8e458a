package main

import (
	"iter"
	"math/rand/v2"
)

// orders holds ways to link n vertices into one tree.
var orders = map[string]func(n int, seed uint64) iter.Seq2[int, int]{
	"binomial": binomial,
	"path":     path,
	"random":   random,
}

// binomial joins runs of 1, 2, 4... vertices at their first vertices, so that
// edges pile up on a few.
func binomial(n int, _ uint64) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for size := 1; size < n; size *= 2 {
			for i := 0; i+size < n; i += 2 * size {
				if !yield(i, i+size) {
					return
				}
			}
		}
	}
}

// path joins paths of 1, 2, 4... vertices tail to tail, so that keeping
// out-degree 1 means reversing the whole of one of them.
func path(n int, _ uint64) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		// The head of each run's path is its last vertex. Two runs leave the
		// head of the first as their tail.
		tail := func(first, size int) int { return first + max(size/2-1, 0) }
		for size := 1; size < n; size *= 2 {
			for i := 0; i+size < n; i += 2 * size {
				if !yield(tail(i, size), min(tail(i+size, size), n-1)) {
					return
				}
			}
		}
	}
}

// random gives each vertex an earlier one as its parent, and shuffles the edges.
func random(n int, seed uint64) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		r := rand.New(rand.NewPCG(seed, 0))
		for _, i := range r.Perm(n - 1) {
			if !yield(r.IntN(i+1), i+1) {
				return
			}
		}
	}
}
