package wire

import (
	"errors"
	"io"
)

// The errors of Read. Package aviary exports and documents them.
var (
	ErrFormat    = errors.New("aviary: not a saved dictionary")
	ErrVersion   = errors.New("aviary: saved in a newer format")
	ErrTruncated = errors.New("aviary: saved dictionary is truncated")
	ErrCorrupt   = errors.New("aviary: saved dictionary is damaged")
	ErrType      = errors.New("aviary: saved with other types")
)

// notEOF returns an error that is err in every way, except that it does not wrap
// io.EOF. Callers take that for the clean end of a stream.
func notEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return maskedEOF{err}
	}
	return err
}

type maskedEOF struct{ error }

func (e maskedEOF) Is(target error) bool { return target != io.EOF && errors.Is(e.error, target) }
func (e maskedEOF) As(target any) bool   { return errors.As(e.error, target) }
