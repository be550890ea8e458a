package frozen

// A spool is a sequence of bytes that grows without copying them, and so makes no garbage.
type spool struct {
	chunks []*[chunkBytes]byte
	len    uint64
}

const chunkBytes = 64 << 10

func (s *spool) append(b []byte) {
	for len(b) > 0 {
		if s.len%chunkBytes == 0 {
			s.chunks = append(s.chunks, new([chunkBytes]byte))
		}
		n := copy(s.rest(s.len), b)
		b, s.len = b[n:], s.len+uint64(n)
	}
}

// rest returns the bytes from an offset to the end of its chunk.
func (s *spool) rest(at uint64) []byte { return s.chunks[at/chunkBytes][at%chunkBytes:] }

// bytes returns the n bytes at an offset. If they are in several chunks it joins them in room.
func (s *spool) bytes(at uint64, n uint32, room *[]byte) []byte {
	if n > 0 && at%chunkBytes+uint64(n) <= chunkBytes {
		return s.rest(at)[:n]
	}
	joined := resize(room, int(n))
	for done := 0; done < len(joined); {
		done += copy(joined[done:], s.rest(at+uint64(done)))
	}
	return joined
}

func (s *spool) wipe() {
	for _, chunk := range s.chunks {
		clear(chunk[:])
	}
}

// resize gives a buffer the length n, and returns it. It keeps none of the contents.
func resize(buffer *[]byte, n int) []byte {
	if n > cap(*buffer) {
		clear((*buffer)[:cap(*buffer)])
		*buffer = make([]byte, n, n+n/4)
	}
	*buffer = (*buffer)[:n]
	return *buffer
}
