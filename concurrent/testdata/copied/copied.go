// Package copied makes a mistake that go vet must report.
package copied

import "github.com/aviary/aviary/concurrent"

func Copy(to, from *concurrent.Map[int, int]) { *to = *from }
