package backyard

import "math"

// An overflow is a model of how many entries the bins turn away at full
// capacity, under endless churn. It sizes the backyard: the paper's εn/16 holds
// only for bins of hundreds of slots.
//
// Its arithmetic must round alike on every architecture, or a Seed would not
// fix the layout. So it avoids math.Exp, and converts each product that is
// added to something, which stops the compiler from fusing the two.
type overflow struct {
	share float64 // of all entries
	burst float64 // bounds the count's variance over its mean: a crowded bin sheds several
}

const (
	// rowsPerEntry keeps the backyard 45% full. That is safe here, though
	// not in a deamortized.Map, because an evicted entry often finds room in
	// its bin, which ends the walk.
	rowsPerEntry = 1.11

	// surgeFactor lets the backyard run at over 60% full before it doubles. When
	// the oldest keys of a newly filled table are replaced, the overflow passes
	// its steady level by up to a fifth for a while.
	surgeFactor = 1.25

	// churnFactor is the most by which churn raised the overflow of one choice
	// over that of filling, since a vacancy waits for the sweep to come round.
	churnFactor = 1.1
)

// overflowOf models bins of the given size that would be load full if nothing
// overflowed.
func overflowOf(size, choices int, load float64) overflow {
	d := float64(size)
	mean := float64(d * load)
	if choices == 1 {
		first, second := poissonExcess(mean, size)
		return overflow{churnFactor * first / mean, second / first}
	}
	// Two choices even the bins out so well that a bin's overflow hardly depends
	// on its size, only on its spare slots. The curve is fitted to simulations.
	x := max(0, 1-(d-mean)/(4+d/64))
	return overflow{0.58 * d / (d + 1.1) * x * x * x * x * x / mean, 2}
}

// poissonExcess returns the mean of max(X-size, 0) and of its square, where X
// has the Poisson distribution with the given mean, which is at most size.
func poissonExcess(mean float64, size int) (first, second float64) {
	weight, total := 1.0, 1.0 // in proportion to the chance of each value
	for x := 1; x <= 3*size/2+20; x++ {
		weight = weight * mean / float64(x)
		total += weight
		excess := float64(max(x-size, 0))
		first += float64(weight * excess)
		second += float64(weight * excess * excess)
	}
	return first / total, second / total
}

// cellsPerEntry returns the size of a large backyard, for each entry of capacity.
func (o overflow) cellsPerEntry() float64 { return 2 * rowsPerEntry * o.share }

// room returns the number of entries at which the backyard doubles.
func (o overflow) room(capacity int) int { return int(surgeFactor * float64(o.rows(capacity))) }

// rows returns the size of each of the backyard's tables: at least seven
// standard deviations above the mean overflow, and more where the mean is so low
// that one crowded bin would matter.
func (o overflow) rows(capacity int) int {
	mean := float64(o.share * float64(capacity))
	margin := float64(7*math.Sqrt(mean*o.burst)) + float64(10*o.burst)
	return min(int(max(rowsPerEntry*mean, mean+margin)), max(capacity, 2))
}
