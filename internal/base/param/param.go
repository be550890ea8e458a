// Package param checks the fields of a Config, so that every package refuses one
// in the same words.
package param

import "fmt"

// Settle gives a field its default if it is zero, or if it is not from lo to hi, in
// which case Settle also returns an error. The name is like "twoway: Config.Load".
func Settle[T int | float64](name string, field *T, lo, hi, byDefault T) (err error) {
	value := *field
	if value != 0 && lo <= value && value <= hi {
		return nil
	}
	if *field = byDefault; value != 0 {
		err = fmt.Errorf("%s is %v; it must be from %v to %v, or 0 for the default", name, value, lo, hi)
	}
	return err
}

// Check is for a field whose range starts at zero.
func Check(name string, value, limit int) error {
	if value < 0 || value > limit {
		return fmt.Errorf("%s is %d; it must be from 0 to %d", name, value, limit)
	}
	return nil
}
