package plot

import (
	"image"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// field takes rows of probabilities, and keeps the mean of each block of them
// that a cell covers, so its size is bounded however many there are.
type field struct {
	rows, columns int // of the data
	height, width int // in cells
	sums, counts  []float64
}

const maxCells = 800 // on a side

func newField(rows, columns int) *field {
	f := &field{rows: rows, columns: columns, height: min(rows, maxCells), width: min(columns, maxCells)}
	f.sums, f.counts = make([]float64, f.height*f.width), make([]float64, f.height*f.width)
	return f
}

// bin returns the one of so many bins that holds item i of n.
func bin(i, n, bins int) int { return int(int64(i) * int64(bins) / int64(n)) }

// set takes a row; row 0 is drawn at the bottom.
func (f *field) set(row int, values []float64) {
	first := bin(row, f.rows, f.height) * f.width
	for column, p := range values {
		cell := first + bin(column, f.columns, f.width)
		f.sums[cell] += p
		f.counts[cell]++
	}
}

func (f *field) mean(cell int) float64 { return f.sums[cell] / max(f.counts[cell], 1) }

// scale lets that share of the cells saturate. A walk starts at probability 1,
// which would otherwise leave all that follows in the dark.
func (f *field) scale(saturated float64) scale {
	means := make([]float64, len(f.sums))
	for cell := range means {
		means[cell] = f.mean(cell)
	}
	slices.Sort(means)
	highest := means[len(means)-1]
	top := roundUp(max(means[len(means)-1-int(saturated*float64(len(means)))], highest/50))
	return scale{top, highest > top*(1+1e-6)}
}

// layer fills the plot. It enlarges the cells itself, as viewers would blur them.
func (f *field) layer(s scale) layer {
	return func(c draw.Canvas, _ func(x, y float64) vg.Point) {
		width := max(f.width, int(c.Size().X.Dots(stillDPI)))
		height := max(f.height, int(c.Size().Y.Dots(stillDPI)))
		img := image.NewRGBA(image.Rect(0, 0, width, height))
		for y := range height {
			first := bin(height-1-y, height, f.height) * f.width
			for x := range width {
				img.SetRGBA(x, y, s.color(f.mean(first+bin(x, width, f.width))))
			}
		}
		c.DrawImage(c.Rectangle, img)
	}
}

func (f *field) figure(width, height vg.Length, x, y axis, s scale) figure {
	return figure{width: width, height: height, body: func(c draw.Canvas) {
		p := newPlot(x, y, f.layer(s))
		p.Draw(s.drawBar(c, p.DataCanvas(c)))
	}}
}

// latticeFigure draws p as an image, with row 0 at the bottom.
func latticeFigure(rows, columns int, p []float64) figure {
	f := newField(rows, columns)
	for row := range rows {
		f.set(row, p[row*columns:][:columns])
	}
	// Cells are square unless the lattice is very long.
	aspect := vg.Length(max(0.3, min(float64(rows)/float64(columns), 2)))
	side := 340 / max(aspect, 0.75)
	name := func(i int) string { return number(float64(i)) }
	return f.figure(side+barSpace+64, side*aspect+86, indexAxis("column", columns, name), indexAxis("row", rows, name), f.scale(0))
}
