package arena

// A plan is the moves that one call has yet to make. They are worked out first so
// that a panic in the owner's function cannot leave them half done.
type plan struct {
	runs       [classes]run // at most one for each class
	next, used int
}

// A run moves adjacent records of one class to free space.
type run struct{ from, to, elements, class int }

func (p *plan) add(from, to, elements, class int) {
	p.runs[p.used] = run{from, to, elements, class}
	p.used++
}

// perform makes the moves, and reports each.
func (a *Variable[T]) perform(p *plan) {
	a.moving = true
	a.resume(p, a.moved)
}

// finish makes whatever moves a panic has left.
func (a *Variable[T]) finish(p *plan) {
	a.resume(p, nil)
	a.moving = false
}

func (a *Variable[T]) resume(p *plan, moved func(from, to int)) {
	for ; p.next < p.used; p.next++ {
		for r := &p.runs[p.next]; r.elements > 0; {
			from, to, size := r.from, r.to, 1<<r.class
			a.memory.move(from, to, size)
			r.from, r.to, r.elements = from+size, to+size, r.elements-size
			if moved != nil {
				moved(from, to)
			}
		}
	}
}
