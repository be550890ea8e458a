// Package client instantiates cuckoo.Map as a user's package would.
package client

import "github.com/aviary/aviary/cuckoo"

var (
	Ints    cuckoo.Map[uint64, int]
	Strings cuckoo.Map[string, int]
)
