package encode

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/aviary/aviary/internal/base/compare"
	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/format/view"
)

// Plain returns the entries as a built-in map, or as a sorted slice for a set. Either
// is nil for a zero table. It is an error if a built-in map cannot keep the keys apart.
func (t *Table) Plain() (any, error) {
	switch {
	case t.Zero && t.Set:
		return reflect.Zero(reflect.SliceOf(t.Key)).Interface(), nil
	case t.Set:
		return t.plainSet().Interface(), nil
	case !t.Key.Comparable():
		return nil, t.noPlainForm()
	case t.Zero:
		return reflect.Zero(t.mapType()).Interface(), nil
	}
	entries, n := reflect.MakeMapWithSize(t.mapType(), t.Len()), 0
	dynamic := len(fields.Offsets(t.Key, reflect.Interface)) > 0
	for run := range t.Runs {
		keys, values := run.Keys(), run.Values()
		for i := range run.Len() {
			if dynamic && !keys.Index(i).Comparable() {
				return nil, t.noPlainForm()
			}
			entries.SetMapIndex(keys.Index(i), values.Index(i))
		}
		n += run.Len()
	}
	if entries.Len() != n && !t.Shared {
		return nil, t.noPlainForm()
	}
	return entries.Interface(), nil
}

// noPlainForm is not an [errors.ErrUnsupported], which json/v2 forbids a type's methods to return.
func (t *Table) noPlainForm() error {
	return fmt.Errorf("aviary: a %v has no form in JSON or YAML, since == cannot tell its keys apart", reflect.TypeOf(t.Table).Elem())
}

func (t *Table) mapType() reflect.Type { return reflect.MapOf(t.Key, t.Value) }

func (t *Table) plainSet() reflect.Value {
	all, n := t.NewRun(t.Len()), 0
	for run := range t.Runs {
		rest := all.Slice(n, all.Len())
		rest.Copy(run)
		n += run.Len()
	}
	order, ok := t.orderByFields(all)
	if !ok {
		order = orderByText(all)
	}
	elem := t.Key
	if elem.Kind() == reflect.Uint8 {
		elem = reflect.TypeFor[any]() // or JSON would take the slice for binary data
	}
	keys, sorted := all.Keys(), reflect.MakeSlice(reflect.SliceOf(elem), n, n)
	for i, from := range order {
		sorted.Index(i).Set(keys.Index(from))
	}
	return sorted
}

// orderByFields returns the indexes of r in order of key, if its keys have such an order.
func (t *Table) orderByFields(r view.Run) (order []int, ok bool) {
	plan, err := fields.Of(t.Key)
	if err != nil {
		return nil, false
	}
	return orderBy(r.Len(), func(i, j int) int { return fields.Compare(plan, r.Key(i), r.Key(j)) }), true
}

// orderByText orders any other keys, in a way that owes nothing to a table's seed or
// history: floats by value, and the rest as they print.
func orderByText(r view.Run) []int {
	keys, numbers, texts := r.Keys(), make([]float64, r.Len()), make([]string, r.Len())
	for i := range r.Len() {
		if key := keys.Index(i).Interface(); reflect.ValueOf(key).CanFloat() {
			numbers[i] = reflect.ValueOf(key).Float()
		} else {
			texts[i] = fmt.Sprintf("%T %[1]v", key)
		}
	}
	return orderBy(r.Len(), func(i, j int) int {
		return cmp.Or(cmp.Compare(texts[i], texts[j]), cmp.Compare(numbers[i], numbers[j]))
	})
}

// orderBy returns the numbers below n, sorted by compare.
func orderBy(n int, compare func(i, j int) int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, compare)
	return order
}

// Print prints the table as fmt prints Plain, or else in the same form, in order of text.
func (t *Table) Print(f fmt.State, verb rune) {
	format := fmt.FormatString(f, verb)
	if plain, err := t.Plain(); err == nil {
		fmt.Fprintf(f, format, plain)
		return
	}
	var entries []string
	for run := range t.Runs {
		for i := range run.Len() {
			entries = append(entries, fmt.Sprintf(format+":"+format, run.Keys().Index(i), run.Values().Index(i)))
		}
	}
	slices.Sort(entries)
	fmt.Fprintf(f, "map[%s]", strings.Join(entries, " "))
}

// WriteJSON returns the JSON of Plain.
func (t *Table) WriteJSON() ([]byte, error) {
	plain, err := t.Plain()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // the caller's encoder escapes the result if it is set to
	err = encoder.Encode(plain)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), err
}

// Equal reports whether other, which has the same types, has the same keys, with values
// that are equal by [compare.Values].
func (t *Table) Equal(other *Table) bool {
	if t.Len() != other.Len() {
		return false
	}
	results, found := t.NewRun(t.RunLen()), make([]bool, t.RunLen())
	defer results.Wipe()
	for run := range t.Runs {
		other.Lookup(run, results, found)
		ours, theirs := run.Values(), results.Values()
		for i := range run.Len() {
			if !found[i] || !compare.Values(ours.Index(i), theirs.Index(i)) {
				return false
			}
		}
	}
	return true
}
