package report

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	chartWidth        = 720 // points
	mostChartedGroups = 60
	longestLabel      = 32
)

var gridColour = color.Gray{225}

// glyphOf gives each method a colour of the Okabe–Ito set, which colour-blind
// readers can tell apart, and a shape, for print.
func glyphOf(method int) draw.GlyphStyle {
	colours := []uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, diamond{}}
	c := colours[method%len(colours)]
	return draw.GlyphStyle{Color: color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 255}, Radius: 3.2, Shape: shapes[method%len(shapes)]}
}

type diamond struct{}

func (diamond) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r := 1.2 * style.Radius
	c.FillPolygon(style.Color, []vg.Point{{X: at.X - r, Y: at.Y}, {X: at.X, Y: at.Y + r}, {X: at.X + r, Y: at.Y}, {X: at.X, Y: at.Y - r}})
}

// measured is a canvas that notes the width of each text.
type measured struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (m *measured) FillString(face font.Face, at vg.Point, text string) {
	m.widths = append(m.widths, face.Width(text))
	m.Canvas.FillString(face, at, text)
}

// inline draws a picture as an SVG element. gonum escapes the text in it. The
// browser may lack the font, so each text is told the width that it was given.
func inline(width, height vg.Length, paint func(draw.Canvas)) (template.HTML, error) {
	canvas := &measured{Canvas: vgsvg.New(width, height)}
	paint(draw.New(canvas))
	var b strings.Builder
	if _, err := canvas.WriteTo(&b); err != nil {
		return "", err
	}
	_, element, _ := strings.Cut(b.String(), "<svg")
	element = strings.ReplaceAll(element, "font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif")
	parts := strings.Split(element, "<text ")
	for i, width := range canvas.widths {
		parts[i+1] = fmt.Sprintf(`textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s`, width, parts[i+1])
	}
	return template.HTML("<svg" + strings.Join(parts, "<text ")), nil
}

func glyphChart(method int) (template.HTML, error) {
	return inline(10, 10, func(c draw.Canvas) { c.DrawGlyph(glyphOf(method), c.Center()) })
}

// newChart starts a plot. A nil colour leaves out the horizontal grid lines.
func newChart(xLabel, yLabel string, horizontal color.Color) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = sans, sans, 6
	}
	lines := plotter.NewGrid()
	lines.Vertical.Color, lines.Horizontal.Color = gridColour, horizontal
	p.Add(lines)
	return p
}

// accuracyChart has a band for each group, and in it a bar for each method.
func (r *Report) accuracyChart() (template.HTML, error) {
	groups, methods, rows := groupsOf(r.Rows), r.methods(), r.Rows
	if len(groups) > mostChartedGroups {
		groups, rows = groupsOf(r.Totals), r.Totals
	}
	p := newChart("accuracy", "", nil)
	drawn := false
	for m, method := range methods {
		var bars struct {
			plotter.XYs
			plotter.XErrors
		}
		for _, row := range rows {
			if row.Method == method && row.Accuracy != nil {
				y := -float64(slices.Index(groups, row.Group)) + 0.35 - 0.7*(float64(m)+0.5)/float64(len(methods))
				bars.XYs = append(bars.XYs, plotter.XY{X: *row.Accuracy, Y: y})
				bars.XErrors = append(bars.XErrors, struct{ Low, High float64 }{*row.Accuracy - *row.AccuracyLow, *row.AccuracyHigh - *row.Accuracy})
			}
		}
		intervals, err := plotter.NewXErrorBars(bars)
		if err != nil {
			return "", err
		}
		intervals.Color, intervals.CapWidth = glyphOf(m).Color, 0
		p.Add(intervals, &plotter.Scatter{XYs: bars.XYs, GlyphStyle: glyphOf(m)})
		drawn = drawn || len(bars.XYs) > 0
	}
	if !drawn {
		return "", nil
	}

	var bands, tenths plot.ConstantTicks
	for i, group := range groups {
		label := []rune(printable(group))
		if len(label) > longestLabel {
			label = append(label[:longestLabel-1], '…')
		}
		bands = append(bands, plot.Tick{Value: -float64(i), Label: string(label)})
		divider := &plotter.Line{XYs: plotter.XYs{{X: 0, Y: 0.5 - float64(i)}, {X: 1, Y: 0.5 - float64(i)}}}
		divider.Color, divider.Width = color.Gray{200}, 0.5
		p.Add(divider)
	}
	for i := range 11 {
		tenths = append(tenths, plot.Tick{Value: float64(i) / 10, Label: strconv.FormatFloat(float64(i)/10, 'f', 1, 64)})
	}
	p.X.Min, p.X.Max, p.X.Tick.Marker = 0, 1, tenths
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker, p.Y.Tick.Length = 0.5-float64(len(groups)), 0.5, bands, 0
	return inline(chartWidth, vg.Length(50+len(groups)*(10+7*len(methods))), p.Draw)
}

// timeChart has logarithmic axes, on which a power law is a straight line.
func (r *Report) timeChart() (template.HTML, error) {
	p := newChart("vertices", "time for a pair", gridColour)
	for m, method := range r.methods() {
		var points plotter.XYs
		for _, s := range r.Sizes {
			if s.Method == method && s.Vertices > 0 && s.Seconds > 0 {
				points = append(points, plotter.XY{X: s.Vertices, Y: s.Seconds / float64(s.Pairs)})
			}
		}
		line := &plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: glyphOf(m).Color, Width: 1}}
		p.Add(line, &plotter.Scatter{XYs: points, GlyphStyle: glyphOf(m)})
	}
	if p.X.Min > p.X.Max {
		return "", nil
	}
	logarithmic(&p.X, 1, func(x float64) string { return strconv.FormatFloat(x, 'f', 0, 64) })
	logarithmic(&p.Y, 0, Duration)
	return inline(chartWidth, 340, p.Draw)
}

// logarithmic widens an axis to the nearest of 1, 2 and 5 times a power of ten,
// though not below least, and puts its ticks there.
func logarithmic(axis *plot.Axis, least float64, label func(float64) string) {
	var ticks plot.ConstantTicks
	wide := axis.Max/axis.Min > 1e4
	for power := math.Floor(math.Log10(axis.Min)) - 1; len(ticks) == 0 || ticks[len(ticks)-1].Value <= axis.Max; power++ {
		for _, digit := range []float64{1, 2, 5} {
			tick := plot.Tick{Value: digit * math.Pow(10, power)}
			if digit == 1 || !wide {
				tick.Label = label(tick.Value)
			}
			switch {
			case tick.Value <= max(axis.Min, least):
				ticks = append(ticks[:0], tick)
			case len(ticks) == 0 || ticks[len(ticks)-1].Value <= axis.Max:
				ticks = append(ticks, tick)
			}
		}
	}
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, ticks
	axis.Min, axis.Max = ticks[0].Value, ticks[len(ticks)-1].Value
}
