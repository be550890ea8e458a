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

func Concurrent(concurrent.Map[int, int])                                                           {}
func Cuckoo(cuckoo.Map[int, int], cuckoo.StringMap[int], cuckoo.Set[int], cuckoo.Classic[int, int]) {}
func Bounded(deamortized.Map[int, int], backyard.Map[int, int], backyard.Set[uint])                 {}
func Chained(twoway.Map[int, int], orient.Map[int, int], orient.Forest)                             {}
func Strong(hicuckoo.Map[int, int], linear.Map[int, int], openaddr.Map[int, int])                   {}
func Weak(perfect.Map[int, int])                                                                    {}
