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

// A structure whose records point to each other needs a link back for each link,
// so that a move can be traced, and must link a record only after Alloc returns.
func ExampleFixed_linkedList() {
	const none = -1
	type node struct{ value, prev, next int }
	var nodes *arena.Fixed[node]
	head := none

	edit := func(pos int, change func(*node)) {
		n, err := nodes.Get(pos)
		if err == nil {
			change(&n)
			err = nodes.Set(pos, n)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	link := func(prev, next int) {
		if prev == none {
			head = next
		} else {
			edit(prev, func(n *node) { n.next = next })
		}
		if next != none {
			edit(next, func(n *node) { n.prev = prev })
		}
	}
	nodes = arena.NewFixed[node](func(_, to int) {
		n, _ := nodes.Get(to)
		link(n.prev, to)
		link(to, n.next)
	})

	for value := range 12 {
		// Not Alloc(node{value, none, head}): this call may move the head.
		pos, err := nodes.Alloc(node{value, none, none})
		if err != nil {
			log.Fatal(err)
		}
		link(pos, head)
		link(none, pos)
	}

	var values []int
	for head != none {
		// Unlink first, since Free may move the neighbors.
		pos := head
		n, _ := nodes.Get(pos)
		link(none, n.next)
		if err := nodes.Free(pos); err != nil {
			log.Fatal(err)
		}
		values = append(values, n.value)
	}
	fmt.Println(values)
	// Output: [11 10 9 8 7 6 5 4 3 2 1 0]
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
