// Package copies passes every table by value, for go vet to judge.
package copies

import (
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/orient"
	"github.com/aviary/aviary/twoway"
)

func UnsafeBackyard(backyard.Map[int, int])       {}
func UnsafeConcurrent(concurrent.Map[int, int])   {}
func UnsafeDeamortized(deamortized.Map[int, int]) {}
func UnsafeSet(backyard.Set[uint])                {}

func References(cuckoo.Map[int, int], cuckoo.StringMap[int], cuckoo.Set[int]) {}

func StrongReferences(hicuckoo.Map[int, int], linear.Map[int, int], openaddr.Map[int, int]) {}
func MoreReferences(cuckoo.Classic[int, int], twoway.Map[int, int], orient.Map[int, int], orient.Forest, perfect.Map[int, int]) {
}
