package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	wideWidth, wideHeight vg.Length = 560, 340

	maxBins = 1000 // across a plot
)

// curve keeps the lowest and the highest point of each bin, so that a long
// series takes bounded memory and loses no peak.
type curve struct {
	count     int
	low, high []plotter.XY
}

// add takes the points in order.
func (c *curve) add(i int, point plotter.XY) {
	switch b := bin(i, c.count, min(c.count, maxBins)); {
	case b == len(c.low):
		c.low, c.high = append(c.low, point), append(c.high, point)
	case point.Y < c.low[b].Y:
		c.low[b] = point
	case point.Y > c.high[b].Y:
		c.high[b] = point
	}
}

func (c *curve) points() plotter.XYs {
	points := slices.Concat(c.low, c.high)
	points = slices.DeleteFunc(points, func(p plotter.XY) bool { return math.IsNaN(p.Y) })
	slices.SortFunc(points, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	return slices.Compact(points)
}

// curvesFigure draws the curves on common axes. With markPeak it labels the
// highest point of the first.
func curvesFigure(x axis, names []string, curves []curve, markPeak bool) figure {
	y, layers := axis{}, []plot.Plotter{rules()}
	var lines []*plotter.Line
	for i := range curves {
		line := &plotter.Line{XYs: curves[i].points(), LineStyle: draw.LineStyle{Color: seriesColor(i), Width: 1.4}}
		for _, point := range line.XYs {
			y.low, y.high = min(y.low, point.Y), max(y.high, point.Y)
		}
		lines, layers = append(lines, line), append(layers, line)
	}
	y.high += 0.12 * (y.high - y.low)
	if len(names) == 1 {
		y.label = names[0]
	}
	if markPeak && len(lines[0].XYs) > 0 {
		layers = append(layers, peakLabel(lines[0].XYs, x.label))
	}
	return figure{width: wideWidth, height: wideHeight, body: func(c draw.Canvas) {
		p := newPlot(x, y, layers...)
		if len(names) > 1 {
			const legendSpace = 100
			p.Legend.Top, p.Legend.XOffs, p.Legend.Padding = true, legendSpace, 3
			c.Max.X -= legendSpace
			for i, line := range lines {
				p.Legend.Add(names[i], line)
			}
		}
		drawSteady(p, c)
	}}
}

func peakLabel(points plotter.XYs, unit string) layer {
	peak := points[0]
	for _, point := range points {
		if point.Y > peak.Y*(1+1e-12) {
			peak = point
		}
	}
	return func(c draw.Canvas, at func(x, y float64) vg.Point) {
		top, style := at(peak.X, peak.Y), textStyle(tickSize)
		c.DrawGlyph(draw.GlyphStyle{Color: seriesColor(1), Radius: 3, Shape: draw.CircleGlyph{}}, top)
		label := fmt.Sprintf("%.4g at %s %.6g", peak.Y, unit, peak.X)
		half := style.Width(label)/2 + 4
		c.FillText(style, vg.Point{X: max(c.Min.X+half, min(top.X, c.Max.X-half)), Y: top.Y + 11}, label)
	}
}

// distributionFigure draws a bar for each vertex, or for the highest of each
// bin of them.
func distributionFigure(x axis, p []float64) figure {
	heights := make([]float64, min(len(p), maxBins))
	for v, value := range p {
		b := bin(v, len(p), len(heights))
		heights[b] = max(heights[b], value)
	}
	span, gap := float64(len(p))/float64(len(heights)), 0.0
	if len(p) <= 128 {
		gap = 0.1
	}
	bars := layer(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		// One outline, since abutting shapes would show seams.
		var outline []vg.Point
		for b, height := range heights {
			left, right := float64(b)*span-0.5+gap, float64(b+1)*span-0.5-gap
			outline = append(outline, at(left, 0), at(left, height), at(right, height), at(right, 0))
		}
		c.FillPolygon(seriesColor(0), outline)
		if gap == 0 { // a lone bar may be narrower than a pixel
			c.StrokeLines(draw.LineStyle{Color: seriesColor(0), Width: 0.4}, outline)
		}
	})
	y := axis{label: "probability", high: roundUp(slices.Max(heights))}
	return figure{width: wideWidth, height: wideHeight, body: func(c draw.Canvas) { drawSteady(newPlot(x, y, rules(), bars), c) }}
}
