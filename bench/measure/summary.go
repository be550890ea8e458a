package measure

import "slices"

// This file derives rows from those that were measured.

// Needing returns a run like r that, if it wants the derived row, also wants
// the rows that it is derived from.
func (r Run) Needing(derived string, from ...string) *Run {
	if wanted := r.Wanted; wanted(derived) {
		r.Wanted = func(row string) bool { return wanted(row) || slices.Contains(from, row) }
	}
	return &r
}

// rows returns the named rows, or nil unless all of them were measured.
func (t *Table) rows(names []string) (rows []*Row) {
	for _, name := range names {
		row := t.Row(name)
		if row == nil {
			return nil
		}
		rows = append(rows, row)
	}
	return rows
}

// AddMean adds a row whose times are, size by size, the geometric means of those
// in the named rows, if all of them were measured.
func (t *Table) AddMean(name string, of []string) {
	rows := t.rows(of)
	if rows == nil {
		return
	}
	mean := &Row{Name: name, Unit: Nanoseconds, Sizes: rows[0].Sizes, Figures: map[string][]float64{}}
	for c := range rows[0].Figures {
		for i := range mean.Sizes {
			var times []float64
			for _, row := range rows {
				times = append(times, row.Figures[c][i])
			}
			mean.Figures[c] = append(mean.Figures[c], geometricMean(times))
		}
	}
	t.Rows = append(t.Rows, mean)
}

// AddSummary adds a row for the geometric mean of the named rows' own means, if
// all of them were measured. Their sizes may differ. An amount is given as its
// ratio to the first column's.
func (t *Table) AddSummary(name string, of []string) {
	rows := t.rows(of)
	if rows == nil {
		return
	}
	unit := rows[0].Unit
	summary := &Row{Name: name, Unit: unit, Sizes: []int{0}, Figures: map[string][]float64{}}
	for c := range rows[0].Figures {
		var means []float64
		for _, row := range rows {
			mean := unit.Mean(row.Figures[c])
			if unit == Amount {
				mean /= unit.Mean(row.Figures[t.Columns[0]])
			}
			means = append(means, mean)
		}
		summary.Figures[c] = []float64{geometricMean(means)}
	}
	t.Rows = append(t.Rows, summary)
}

// AddLarge adds a row with the figures of another at sizes of least and up, if
// it has any.
func (t *Table) AddLarge(name, of string, least int) {
	row := t.Row(of)
	if row == nil {
		return
	}
	for i, size := range row.Sizes {
		if size < least {
			continue
		}
		var contenders []string
		var figures []float64
		for c := range row.Figures {
			contenders, figures = append(contenders, c), append(figures, row.Figures[c][i])
		}
		t.Add(name, row.Unit, size, contenders, figures)
	}
}
