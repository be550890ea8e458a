package engine

// A Guard catches writers that overlap.
type Guard struct{ writing bool }

// BeginWrite and EndWrite bracket a write, and panic if they find signs of another
// that overlaps it. Like the built-in map's check they use no atomic operation, so one
// overlap may pass, but a program that races goes on to make thousands.
//
// A user's code may panic, so it must not run between the two.
func (g *Guard) BeginWrite() {
	if g.writing {
		panic(concurrentWrites)
	}
	g.writing = true
}

// EndWrite ends the write that BeginWrite began.
func (g *Guard) EndWrite() {
	if !g.writing {
		panic(concurrentWrites)
	}
	g.writing = false
}

const concurrentWrites = "cuckoo: concurrent writes to a table; guard it with a lock, or use package concurrent"
