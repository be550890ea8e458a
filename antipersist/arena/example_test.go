package arena_test

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/antipersist/arena"
)

func ExampleFixed() {
	type booking struct{ room, guests int }

	// Each record names its room, so that a move can be traced to the index.
	var index [100]int
	var bookings *arena.Fixed[booking]
	bookings = arena.NewFixed[booking](func(_, to int) {
		b, _ := bookings.Get(to)
		index[b.room] = to
	})
	for _, b := range []booking{{12, 2}, {7, 1}, {40, 3}} {
		pos, err := bookings.Alloc(b)
		if err != nil {
			log.Fatal(err)
		}
		index[b.room] = pos
	}

	if err := bookings.Free(index[7]); err != nil {
		log.Fatal(err)
	}
	index[7] = 0
	fmt.Println(bookings.Get(index[40]))
	// Output: {40 3} <nil>
}

func ExampleVariable() {
	// A record is its number, its length and its text.
	var index [3]int
	var notes *arena.Variable[byte]
	notes = arena.NewVariable[byte](func(_, to int) { index[*notes.At(to)] = to })
	for number, text := range []string{"hen", "kingfisher", "nuthatch"} {
		pos, err := notes.Alloc(append([]byte{byte(number), byte(len(text))}, text...))
		if err != nil {
			log.Fatal(err)
		}
		index[number] = pos
	}

	record := make([]byte, 2+*notes.At(index[1] + 1))
	if err := notes.Read(index[1], record); err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(record[2:]), notes.Stats().Elements)
	// Output: kingfisher 40
}
