package main

import (
	"fmt"
	"time"

	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// A customer is a value such as programs keep: strings, a time, a pointer and a small map.
type customer struct {
	Name, Page string
	Joined     time.Time
	Address    *address
	Visits     map[string]int
}

type address struct {
	Street string
	Code   uint32
}

func customerOf(i int) customer {
	c := customer{
		Name: fmt.Sprint("customer ", i), Page: realkeys.URL(i), Joined: time.Unix(1_700_000_000+int64(i), 0).UTC(),
		Visits: map[string]int{},
	}
	if i%4 > 0 {
		c.Address = &address{fmt.Sprint(i%200, " Harbour Road"), uint32(i % 100_000)}
	}
	for _, channel := range []string{"web", "mobile", "shop", "phone"}[:1+i%4] {
		c.Visits[channel] = i % 50
	}
	return c
}
