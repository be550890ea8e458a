package frozen

import (
	"fmt"
	"io"
	"io/fs"

	"github.com/aviary/aviary"
)

// A fileError is one or more of package aviary's errors, in words that suit a frozen file.
type fileError struct {
	text  string
	kinds []error
}

func (e *fileError) Error() string   { return "frozen: " + e.text }
func (e *fileError) Unwrap() []error { return e.kinds }

func notFrozen(format string, args ...any) error {
	return &fileError{"not a frozen table: " + fmt.Sprintf(format, args...), []error{aviary.ErrFormat}}
}

func damaged(format string, args ...any) error {
	return &fileError{"the file is damaged: " + fmt.Sprintf(format, args...), []error{aviary.ErrCorrupt}}
}

func truncated(format string, args ...any) error {
	return &fileError{"the file is truncated: " + fmt.Sprintf(format, args...), []error{aviary.ErrTruncated, io.ErrUnexpectedEOF}}
}

var errEmpty = &fileError{"the file is empty", []error{aviary.ErrTruncated, io.EOF}}

// named adds the name of the file, if it has one, to an error that is not nil.
func (t *table) named(op string, err error) error {
	if _, has := err.(*fs.PathError); err == nil || has || t.name == "" {
		return err
	}
	return &fs.PathError{Op: op, Path: t.name, Err: err}
}
