package paged

import (
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/fields"
)

// narrow reports whether addresses have 32 bits.
//
// Where pages end decides when a Budget makes a table wait, and so where its
// entries land. For a seed to give the same layout everywhere, a narrow machine
// cuts pages and counts bytes by the size that an element has on a wide one.
const narrow = bits.UintSize == 32

// size returns the size of an element on a wide machine. At and From rely on its
// having been called before the first page is made.
func (a *Array[T]) size() uintptr {
	if !narrow {
		return unsafe.Sizeof(a.pages[0][0])
	}
	if a.wide == 0 {
		a.wide, _ = fields.WideLayout(reflect.TypeFor[T]())
	}
	return a.wide
}
