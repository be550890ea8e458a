package deamortized

import (
	"errors"
	"math"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/param"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

const (
	minCapacity = 8

	// queueReserve is several times the longest queue seen under churn at full
	// load. The chance of a longer one falls exponentially with its length.
	queueReserve = 128

	// slackTimesMoves is the least product of the two at which walks keep up with
	// churn at full load, and the queue stays within a quarter of its reserve.
	slackTimesMoves = 0.5

	defaultMoves, minMoves, maxMoves = 3, 2, 1024
	defaultSlack, minSlack, maxSlack = 0.25, 0.05, 0.75
)

// Config configures a [Map]. The zero value is ready to use.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the tables grow.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one hash function.
	// Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// MovesPerInsert bounds the entries that one Insert may move (L in the
	// paper), from 2 to 1,024. Zero means 3: each further move adds a cache miss
	// to the slowest Insert, and barely shortens the queue.
	MovesPerInsert int

	// Slack gives each of the two tables 1+Slack cells for each entry of
	// Capacity (ε in the paper), from 0.05 to 0.75. Zero means 0.25. With less,
	// walks are longer and need more moves to keep up. So a Slack below
	// 0.5/MovesPerInsert is raised to that: 0.05 takes effect from 10 moves.
	Slack float64

	// DetectCycles selects the paper's cycle detector to decide when a walk is
	// endless. By default a walk is sent to the back of the queue after a fixed
	// number of moves, which takes no memory and keeps the queue as short.
	DetectCycles bool
}

// entryBytes is about what the tables spend on an entry of a size.
func entryBytes(size uintptr) uintptr { return 4 * (size + 1) }

// settle returns the shape and the moves per insertion that the fields of a Config ask for,
// with entries of a size, or what is wrong with them.
func settle(n, moves int, slack float64, detect bool, size uintptr) (deamortized.Shape, int, error) {
	err := errors.Join(
		capacity.Check("deamortized", n, entryBytes(size)),
		param.Settle("deamortized: Config.MovesPerInsert", &moves, minMoves, maxMoves, defaultMoves),
		param.Settle("deamortized: Config.Slack", &slack, minSlack, maxSlack, defaultSlack))
	n, slack = max(n, minCapacity), max(slack, slackTimesMoves/float64(moves))
	return deamortized.Shape{Rows: int(math.Ceil(float64(n) * (1 + slack))), Room: n, Queue: queueReserve, Detect: detect}, moves, err
}
