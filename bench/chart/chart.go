// Package chart draws the manual's line charts in one style.
package chart

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart is some series on common axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// An Axis is linear from zero or below, unless it says otherwise.
type Axis struct {
	Label string
	Log   bool               // every value must then be positive
	Tight bool               // need not reach zero
	Ticks map[float64]string // nil picks them
}

// A Series is one line.
type Series struct {
	Name   string
	X, Y   []float64
	Dashed bool // for a formula or a published value; takes the colour before it
	Smooth bool // leaves out the markers
}

// Add appends a point to the series of that name, starting it if need be.
func (c *Chart) Add(name string, x, y float64) *Series {
	i := slices.IndexFunc(c.Series, func(s Series) bool { return s.Name == name })
	if i < 0 {
		i, c.Series = len(c.Series), append(c.Series, Series{Name: name})
	}
	s := &c.Series[i]
	s.X, s.Y = append(s.X, x), append(s.Y, y)
	return s
}

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	colours = []color.RGBA{
		{0, 0, 0, 255}, {213, 94, 0, 255}, {0, 114, 178, 255}, {0, 158, 115, 255},
		{204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {140, 140, 140, 255},
	}
	markers = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}
)

// Save writes c to a file, in the format that its extension names.
func (c *Chart) Save(path string) error {
	p := plot.New()
	p.Title.Text, p.Title.Padding = c.Title, 8
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{230}, color.Gray{230}
	p.Add(grid)

	legend, style := plot.NewLegend(), -1
	for _, s := range c.Series {
		points := make(plotter.XYs, len(s.X))
		for i := range points {
			points[i] = plotter.XY{X: s.X[i], Y: s.Y[i]}
			if c.X.Log && s.X[i] <= 0 || c.Y.Log && s.Y[i] <= 0 {
				return fmt.Errorf("%s: %s has the point %v on a log scale", path, s.Name, points[i])
			}
		}
		line, scatter, err := plotter.NewLinePoints(points)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", path, s.Name, err)
		}
		if !s.Dashed || style < 0 {
			style++
		}
		line.Color, line.Width = colours[style%len(colours)], 1.4
		scatter.Color, scatter.Shape, scatter.Radius = line.Color, markers[style%len(markers)], 2.5
		if s.Dashed {
			line.Dashes, line.Width = []vg.Length{4, 3}, 1
		}
		if s.Dashed || s.Smooth {
			p.Add(line)
			legend.Add(s.Name, line)
		} else {
			p.Add(line, scatter)
			legend.Add(s.Name, line, scatter)
		}
	}
	c.X.apply(&p.X)
	c.Y.apply(&p.Y)
	for _, t := range []*text.Style{
		&p.Title.TextStyle, &legend.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label,
	} {
		t.Font = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
	}
	p.Title.TextStyle.Font.Size = 12
	return save(p, &legend, path)
}

func (a Axis) apply(to *plot.Axis) {
	to.Label.Text = a.Label
	if a.Log {
		to.Scale, to.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		to.Min, to.Max = to.Min/1.1, to.Max*1.1
	} else if to.Max += (to.Max - to.Min) / 30; !a.Tight {
		to.Min = min(to.Min, 0)
	}
	if a.Ticks != nil {
		var ticks plot.ConstantTicks
		for _, value := range slices.Sorted(maps.Keys(a.Ticks)) {
			ticks = append(ticks, plot.Tick{Value: value, Label: a.Ticks[value]})
		}
		to.Tick.Marker = ticks
	}
}

// logTicks labels the powers of ten, and over a short range 2 and 5 times them.
func logTicks(lo, hi float64) (ticks []plot.Tick) {
	for e := math.Floor(math.Log10(lo)); e <= math.Log10(hi); e++ {
		for _, digit := range []float64{1, 2, 5} {
			if x := digit * math.Pow(10, e); lo <= x && x <= hi && (digit == 1 || hi < 1000*lo) {
				ticks = append(ticks, plot.Tick{Value: x, Label: short(x)})
			}
		}
	}
	return ticks
}

func short(x float64) string {
	switch {
	case x >= 1e6:
		return fmt.Sprintf("%.4g M", x/1e6)
	case x >= 1e3:
		return fmt.Sprintf("%.4g k", x/1e3)
	}
	return fmt.Sprintf("%.4g", x)
}
