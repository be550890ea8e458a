package canon

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/fields"
)

// An Order is the total order of a key type: by value, field by field.
type Order[K comparable] struct {
	plan fields.Plan[K]
	word bool   // the key is one 64-bit integer
	sign uint64 // if so, the bit to flip so that it compares as unsigned
}

// OrderOf returns the order of K, or an error that says why K has none.
func OrderOf[K comparable]() (Order[K], error) {
	plan, err := fields.PlanOf[K]()
	o := Order[K]{plan: plan}
	if len(plan) == 1 && plan[0].Size == 8 {
		o.word = plan[0].Kind == fields.Unsigned || plan[0].Kind == fields.Signed
		if plan[0].Kind == fields.Signed {
			o.sign = 1 << 63
		}
	}
	return o, err
}

// Less reports whether *a comes before *b.
func (o *Order[K]) Less(a, b *K) bool {
	if unsafe.Sizeof(*a) == 8 && o.word {
		return *(*uint64)(unsafe.Pointer(a))^o.sign < *(*uint64)(unsafe.Pointer(b))^o.sign
	}
	return o.plan.Compare(a, b) < 0
}
