package chart

import (
	"bytes"
	"image/color"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	plotWidth, height = 430, 280
	margin            = 10
)

// save draws p with its legend beside it, where it can hide no line.
func save(p *plot.Plot, legend *plot.Legend, path string) error {
	legend.Top, legend.Left, legend.Padding = true, true, 3
	// A reader's font may be a quarter wider than the one measured here.
	width := plotWidth + legend.Rectangle(draw.Canvas{}).Size().X*5/4 + 3*margin
	format := strings.TrimPrefix(filepath.Ext(path), ".")
	file, err := draw.NewFormattedCanvas(width, height, format)
	if err != nil {
		return err
	}
	page := draw.New(file)
	page.SetColor(color.White)
	page.Fill(page.Rectangle.Path())
	p.Draw(draw.Crop(page, margin, plotWidth+margin-width, margin, -margin))
	legend.Draw(draw.Crop(page, plotWidth+2*margin, 0, 0, -vg.Length(3*margin)))

	var b bytes.Buffer
	if _, err := file.WriteTo(&b); err != nil {
		return err
	}
	data := b.Bytes()
	if format == "svg" {
		// Few readers have Liberation Sans, and these have the same widths.
		data = bytes.ReplaceAll(data, []byte("Liberation Sans"), []byte("Liberation Sans,Arial,Helvetica,sans-serif"))
	}
	return os.WriteFile(path, data, 0o644)
}
