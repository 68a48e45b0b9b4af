package plot

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// axis is a labelled range.
type axis struct {
	label     string
	low, high float64
	name      func(i int) string // if set, the ticks are at whole numbers, under these names
}

// indexAxis has a cell for each of n things.
func indexAxis(label string, n int, name func(int) string) axis {
	return axis{label, -0.5, float64(n) - 0.5, name}
}

// Ticks implements plot.Ticker, with steps of 1, 2 or 5 times a power of ten.
func (a axis) Ticks(low, high float64) (ticks []plot.Tick) {
	rough := (high - low) / 9
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, m := range []float64{1, 2, 5, 10} {
		if m*step >= rough {
			step *= m
			break
		}
	}
	if a.name != nil && (step < 1 || high-low <= 16) {
		step = 1
	}
	first := math.Ceil(low/step - 1e-9)
	for k := range int(high/step-first+1e-9) + 1 {
		tick := plot.Tick{Value: (first + float64(k)) * step}
		if tick.Label = number(tick.Value); a.name != nil {
			tick.Label = printable(a.name(int(math.Round(tick.Value))), 12)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

func number(x float64) string {
	if x == 0 {
		return "0" // not −0
	}
	return strconv.FormatFloat(x, 'g', 10, 64)
}

// newPlot returns a plot of the layers, whose ranges are those of the axes.
func newPlot(x, y axis, layers ...plot.Plotter) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Add(layers...)
	x.apply(&p.X)
	y.apply(&p.Y)
	p.Legend.TextStyle.Font = textStyle(labelSize).Font

	// Names that would run into each other are slanted.
	ticks, widest := x.Ticks(p.X.Min, p.X.Max), vg.Length(0)
	for _, tick := range ticks {
		widest = max(widest, p.X.Tick.Label.Width(tick.Label))
	}
	if x.name != nil && widest*vg.Length(len(ticks)) > 400 {
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YCenter
	}
	return p
}

func (a axis) apply(to *plot.Axis) {
	// A constant needs room around it, and its rounding errors are not worth a plot.
	if size := max(math.Abs(a.low), math.Abs(a.high)); a.high-a.low <= max(1e-9*size, 1e-290) {
		a.low, a.high = a.low-max(1, size)/2, a.high+max(1, size)/2
	}
	to.Min, to.Max, to.Padding = a.low, a.high, 0
	to.Label.Text, to.Label.TextStyle.Font, to.Label.Padding = a.label, textStyle(labelSize).Font, 5
	to.Tick.Marker, to.Tick.Label.Font, to.Tick.Length = a, textStyle(tickSize).Font, 3
	to.LineStyle, to.Tick.LineStyle = thinLine(gray(0x55)), thinLine(gray(0x55))
}

// drawSteady keeps the left edge of the data in one place whatever the tick
// labels are, so that the frames of a film line up.
func drawSteady(p *plot.Plot, c draw.Canvas) {
	const labelSpace = 58
	p.Draw(draw.Crop(c, max(0, c.Min.X+labelSpace-p.DataCanvas(c).Min.X), 0, 0, 0))
}

func rules() *plotter.Grid { return &plotter.Grid{Horizontal: thinLine(gray(0xe4))} }

// layer is a function as a plot.Plotter.
type layer func(c draw.Canvas, at func(x, y float64) vg.Point)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	l(c, func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} })
}
