package measure

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// A Unit says what a row's figures are, and so how they are combined and shown.
type Unit int

const (
	// Nanoseconds are combined by the geometric mean. The first contender's are
	// shown as they are, and the others' as its time divided by theirs.
	Nanoseconds Unit = iota

	// Amount is for bytes and counts: the arithmetic mean, shown as it is.
	Amount

	// Ratio is for figures that are already divided by the first contender's:
	// the geometric mean, shown as it is.
	Ratio
)

// A Table collects figures by row, contender and size.
type Table struct {
	Title   string
	Columns []string // the contenders, in order of first appearance
	Rows    []*Row
}

// A Row is one workload's figures.
type Row struct {
	Name    string
	Unit    Unit
	Sizes   []int
	Figures map[string][]float64 // by contender, in the order of Sizes
}

// Add records one figure for each of the named contenders.
func (t *Table) Add(name string, unit Unit, size int, contenders []string, figures []float64) {
	row := t.Row(name)
	if row == nil {
		row = &Row{Name: name, Unit: unit, Figures: map[string][]float64{}}
		t.Rows = append(t.Rows, row)
	}
	row.Sizes = append(row.Sizes, size)
	for i, c := range contenders {
		if !slices.Contains(t.Columns, c) {
			t.Columns = append(t.Columns, c)
		}
		row.Figures[c] = append(row.Figures[c], figures[i])
	}
}

// MoveFirst puts the named rows, in that order, before all the others.
func (t *Table) MoveFirst(names []string) {
	rank := func(row *Row) int {
		if i := slices.Index(names, row.Name); i >= 0 {
			return i
		}
		return len(names)
	}
	slices.SortStableFunc(t.Rows, func(a, b *Row) int { return rank(a) - rank(b) })
}

// Row returns the row of that name, or nil.
func (t *Table) Row(name string) *Row {
	if i := slices.IndexFunc(t.Rows, func(r *Row) bool { return r.Name == name }); i >= 0 {
		return t.Rows[i]
	}
	return nil
}

// Mean combines figures of this unit.
func (u Unit) Mean(figures []float64) float64 {
	if u != Amount {
		return geometricMean(figures)
	}
	sum := 0.0
	for _, x := range figures {
		sum += x
	}
	return sum / float64(len(figures))
}

func geometricMean(xs []float64) float64 {
	sum := 0.0
	for _, x := range xs {
		sum += math.Log(x)
	}
	return math.Exp(sum / float64(len(xs)))
}

// Print writes t as Markdown.
func (r *Run) Print(t *Table) {
	if len(t.Rows) == 0 {
		return
	}
	lines := [][]string{append([]string{""}, t.Columns...)}
	for _, row := range t.Rows {
		lines = append(lines, row.cells(row.Name, t.Columns, 0, len(row.Sizes)))
		for i := 0; r.BySize && len(row.Sizes) > 1 && i < len(row.Sizes); i++ {
			lines = append(lines, row.cells(fmt.Sprint("· ", row.Sizes[i]), t.Columns, i, i+1))
		}
	}
	Markdown(r.Out, t.Title, lines)
}

// cells formats the mean over the sizes from lo up to hi.
func (row *Row) cells(label string, columns []string, lo, hi int) []string {
	cells, baseline := []string{label}, 0.0
	for _, c := range columns {
		figures, ok := row.Figures[c]
		if !ok {
			cells = append(cells, "–")
			continue
		}
		switch mean := row.Unit.Mean(figures[lo:hi]); {
		case row.Unit == Amount:
			cells = append(cells, significant(mean))
		case row.Unit == Ratio:
			cells = append(cells, fmt.Sprintf("%.2f", mean))
		case baseline == 0:
			baseline = mean
			cells = append(cells, duration(mean))
		default:
			cells = append(cells, fmt.Sprintf("%.2f×", baseline/mean))
		}
	}
	return cells
}

func duration(ns float64) string {
	if ns >= 1e6 {
		return significant(ns/1e6) + " ms"
	}
	return significant(ns) + " ns"
}

// significant formats x to three digits, or to the unit if it has more.
func significant(x float64) string {
	if math.Abs(x) >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

// Markdown writes a titled table whose first line is its header, padded so that
// it also reads well in a terminal.
func Markdown(w io.Writer, title string, lines [][]string) {
	widths := make([]int, len(lines[0]))
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], len([]rune(cell)), 2)
		}
	}
	fmt.Fprintf(w, "\n### %s\n\n", title)
	for n, line := range lines {
		fmt.Fprintf(w, "| %-*s |", widths[0], line[0])
		for i := 1; i < len(line); i++ {
			fmt.Fprintf(w, " %*s |", widths[i], line[i])
		}
		if n == 0 {
			fmt.Fprintf(w, "\n|%s|", strings.Repeat("-", widths[0]+2))
			for _, width := range widths[1:] {
				fmt.Fprintf(w, "%s:|", strings.Repeat("-", width+1))
			}
		}
		fmt.Fprintln(w)
	}
}
