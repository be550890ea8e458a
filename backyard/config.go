package backyard

import (
	"errors"
	"math"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/param"
)

const (
	defaultSlack, maxSlack           = 0.08, 1.0
	defaultMoves, minMoves, maxMoves = 6, 4, 1024
	defaultChoices                   = 2
)

// Config configures a [Map]. The zero value is ready to use.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the Map grows.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one hash function.
	// Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// Slack sets the space: 1+Slack slots for each entry of Capacity (ε in the
	// paper), up to 1. Zero means 0.08. Half of the spare slots go to the bins,
	// and the backyard takes what the expected overflow needs. That exceeds the
	// other half if the bins are too small for the Slack, as all are below
	// about 0.03.
	Slack float64

	// BinSize is the number of slots in a bin (d in the paper), up to 64. Larger
	// bins overflow less and take longer to search. Zero means the least of 16,
	// 32, 48 and 64 that keeps within Slack, or else 64.
	BinSize int

	// BinChoices is the number of bins that a key may use: 1, as in the paper,
	// or 2. Zero means 2, which needs a backyard several times smaller.
	BinChoices int

	// MovesPerInsert bounds the entries that one Insert may move (L in the
	// paper), from 4 to 1,024. Zero means 6.
	MovesPerInsert int

	// PerfectBins gives the keys of each bin distinct codes, so that a lookup
	// compares at most one key per bin. It costs a second byte per slot and slows
	// hits, even on long strings, since tags already spare nearly every needless
	// comparison. It is here for the paper's bound, not for speed.
	PerfectBins bool
}

// entryBytes is about what the least frugal Config spends on an entry of a size.
func entryBytes(size uintptr) uintptr { return 3 * (size + 2) }

// settings is the fields of a Config that do not depend on the type of key.
type settings struct {
	Capacity, BinSize, BinChoices, MovesPerInsert int
	Slack                                         float64
	PerfectBins                                   bool
}

func settingsOf[K comparable](c *Config[K]) settings {
	return settings{c.Capacity, c.BinSize, c.BinChoices, c.MovesPerInsert, c.Slack, c.PerfectBins}
}

// settle returns c with its defaults filled in, or what is wrong with it.
func (c settings) settle(entryBytes uintptr) (settings, error) {
	err := errors.Join(
		capacity.Check("backyard", c.Capacity, entryBytes),
		param.Settle("backyard: Config.Slack", &c.Slack, 0, maxSlack, defaultSlack),
		param.Settle("backyard: Config.BinSize", &c.BinSize, 1, maxBinSize, 0),
		param.Settle("backyard: Config.BinChoices", &c.BinChoices, 1, 2, defaultChoices),
		param.Settle("backyard: Config.MovesPerInsert", &c.MovesPerInsert, minMoves, maxMoves, defaultMoves))
	if err != nil {
		return c, err
	}
	if c.BinSize == 0 {
		c.BinSize = groupSlots
		for c.BinSize < maxBinSize && c.overflow().cellsPerEntry() > c.Slack/2 {
			c.BinSize += groupSlots
		}
	}
	return c, nil
}

// load returns the entries at full capacity for each slot in the bins.
func (c settings) load() float64 { return 2 / (2 + c.Slack) }

// bins returns the number of bins (m in the paper).
func (c settings) bins() int {
	return max(1, int(math.Ceil(float64(c.Capacity)/c.load()/float64(c.BinSize))))
}

func (c settings) overflow() overflow { return overflowOf(c.BinSize, c.BinChoices, c.load()) }
