package frozen

import (
	"math/bits"
	"unsafe"

	"github.com/zeebo/xxh3"
)

// readAhead is how much of a file a scan asks the system for at a time.
const readAhead = 1 << 20

// scan decodes each record into the reader's variables, and calls visit until it returns false.
func (r *reader) scan(visit func(record) bool) error {
	key, value := r.key.Addr().UnsafePointer(), r.value.Addr().UnsafePointer()
	rec, offset, expected := record{}, r.recordsAt, uint64(0)
	for range r.count {
		if offset >= expected {
			r.expect(offset, 2*readAhead)
			expected = offset + readAhead
		}
		if err := r.guard(func() (err error) { rec, err = r.record(offset); return err }); err != nil {
			return err
		}
		r.key.SetZero()
		r.value.SetZero()
		if err := r.decoder.Decode(r.reading, rec.entry, offset, key, value); err != nil || !visit(rec) {
			return err
		}
		offset = rec.end()
	}
	return r.guard(func() error { // which fails for an empty table that has been closed
		if offset != r.overflowAt {
			return damaged("it has more than its %d records", r.count)
		}
		return nil
	})
}

func (t *table) each(yield func(key, value unsafe.Pointer) bool) error {
	if t == nil {
		return nil
	}
	r := t.borrowReader()
	defer r.giveBack()
	key, value := r.key.Addr().UnsafePointer(), r.value.Addr().UnsafePointer()
	return t.named("read", r.scan(func(record) bool { return yield(key, value) }))
}

func (t *table) verify() error {
	if t == nil {
		return nil
	}
	r, finder := t.borrowReader(), t.borrowReader()
	defer r.giveBack()
	defer finder.giveBack()
	return t.named("verify", r.verifyWith(finder))
}

// verifyWith checks every byte, and that the slots lead to the records one to one.
func (r *reader) verifyWith(finder *reader) error {
	l, description, err := r.readFront()
	if err != nil {
		return err
	}
	if l != r.layout {
		return damaged("it has been overwritten since it was opened")
	}
	if err := r.guard(r.verifyBuckets); err != nil {
		return err
	}

	digest, previous := xxh3.Hash(description), []byte(nil)
	scanErr := r.scan(func(rec record) bool {
		err = r.guard(func() error {
			found, ok, err := finder.find(rec.key)
			ordered := rec.offset == r.recordsAt || r.compare(previous, hashOf(rec.key, r.stringKeys), rec.key) < 0
			if err == nil && (!ok || found.offset != rec.offset || !ordered) {
				return damaged("the record at byte %d is out of place", rec.offset)
			}
			return err
		})
		digest, previous = digest+xxh3.Hash(rec.entry), append(previous[:0], rec.key...)
		return err == nil
	})
	switch {
	case scanErr != nil:
		return scanErr
	case err == nil && digest != r.digest:
		return damaged("its digest is not that of its entries")
	}
	return err
}

// verifyBuckets checks the buckets and the overflow area, and counts their entries.
func (r *reader) verifyBuckets() error {
	for _, area := range [2]struct{ start, end, entries uint64 }{
		{r.bucketsAt, r.recordsAt, r.count - r.overflowed},
		{r.overflowAt, r.size, r.overflowed},
	} {
		used := uint64(0)
		for offset := area.start; offset < area.end; offset += lineBytes {
			if (offset-area.start)%readAhead == 0 {
				r.expect(offset, 2*readAhead)
			}
			b, err := r.bucket(offset)
			if err != nil {
				return err
			}
			used += uint64(slots - bits.OnesCount(b.match(0)))
		}
		if used != area.entries {
			return damaged("the buckets from byte %d have %d entries, not %d", area.start, used, area.entries)
		}
	}
	return nil
}
