package resize

// A Latch lets a structure that is built on a table put off the table's rebuilds
// until one of its own operations ends, so that a length that only passes over a
// resize point costs nothing.
//
// The table embeds it. It has no exported methods, so that adds nothing to the
// table's API. Between operations it holds no history.
type Latch struct {
	review    func()
	held, due bool
}

// A Latched is a table that embeds a [Latch].
type Latched interface{ self() *Latch }

func (l *Latch) self() *Latch { return l }

// OnRelease sets the function by which a table rebuilds itself if it needs to.
func OnRelease(l *Latch, review func()) { l.review = review }

// Due reports whether a review has been put off, so that the table's size and hash
// function may be stale.
func Due(l *Latch) bool { return l.due }

// Postponed reports whether l is held. If so, [Release] will call the table's review.
func Postponed(l *Latch) bool {
	l.due = l.held
	return l.held
}

// Hold puts off the rebuilds of t until [Release].
func Hold(t Latched) { t.self().held = true }

// Release ends a [Hold], and has t make the review that it put off, if any.
func Release(t Latched) {
	l := t.self()
	if l.held = false; l.due {
		l.due = false
		l.review()
	}
}
