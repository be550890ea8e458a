package linear_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/hashfn"
)

func Example() {
	seed := hashfn.NewSeed()
	replica := func(capacity int, members ...uint64) *linear.Map[uint64, bool] {
		m, err := linear.NewWith[uint64, bool](linear.Config[uint64]{Seed: seed, Capacity: capacity})
		if err != nil {
			log.Fatal(err)
		}
		for _, member := range members {
			m.Insert(member, true)
		}
		return m
	}
	file := func(m *linear.Map[uint64, bool]) []byte {
		var b bytes.Buffer
		if err := aviary.Save(&b, m); err != nil {
			log.Fatal(err)
		}
		return b.Bytes()
	}

	// Nothing shows that 17 was once a member, or which replica is the larger.
	small := replica(0, 4, 8, 15)
	large := replica(10_000, 15, 17, 8, 4)
	large.Delete(17)

	fmt.Println(bytes.Equal(file(small), file(large)))
	// Output: true
}
