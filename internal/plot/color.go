package plot

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func gray(level uint8) color.RGBA { return color.RGBA{level, level, level, 255} }

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// seriesColor returns the colour of curve i. Neighbours differ in lightness too.
func seriesColor(i int) color.RGBA {
	colors := [...]uint32{0x3b4ba8, 0xe8742c, 0x1f8a70, 0xb0306a, 0x5aa9dd, 0x7a5c1e, 0x444444}
	return rgb(colors[i%len(colors)])
}

// blend goes evenly through the stops as x goes from 0 to 1.
func blend(x float64, stops ...uint32) color.RGBA {
	x = max(0, min(x, 1)) * float64(len(stops)-1)
	i := min(int(x), len(stops)-2)
	from, to := rgb(stops[i]), rgb(stops[i+1])
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (x-float64(i))*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 255}
}

// heat rises steadily in lightness, so it reads in grey and to any eye.
func heat(x float64) color.RGBA {
	return blend(x, 0x07061c, 0x34146a, 0x7c2380, 0xc43c64, 0xf2703c, 0xfdb94a, 0xfdf7c4)
}

// scale colours probabilities by their square root, which keeps the faint parts
// of a walk visible beside its peaks.
type scale struct {
	top     float64
	clipped bool // some values are above top
}

func (s scale) level(p float64) float64 {
	if !(p > 0) {
		return 0
	}
	return math.Sqrt(min(p/s.top, 1))
}

func (s scale) color(p float64) color.RGBA { return heat(s.level(p)) }

const barSpace vg.Length = 84

// drawBar puts the legend on the right, level with the data, and returns the
// rest of the canvas.
func (s scale) drawBar(c, data draw.Canvas) draw.Canvas {
	const width, levels = 11, 256
	left := c.Max.X - barSpace + 12
	bar := vg.Rectangle{Min: vg.Point{X: left, Y: data.Min.Y}, Max: vg.Point{X: left + width, Y: data.Max.Y}}
	ramp := image.NewRGBA(image.Rect(0, 0, 16, levels))
	for y := range levels {
		for x := range 16 {
			ramp.SetRGBA(x, y, heat(1-float64(y)/(levels-1)))
		}
	}
	c.DrawImage(bar, ramp)

	style := textStyle(tickSize)
	style.XAlign = draw.XLeft
	for _, share := range []float64{0, 0.05, 0.2, 0.5, 1} {
		p := share * s.top
		label, y := number(p), bar.Min.Y+vg.Length(s.level(p))*bar.Size().Y
		if share == 1 && s.clipped {
			label += "+"
		}
		c.StrokeLine2(thinLine(gray(0x55)), bar.Max.X, y, bar.Max.X+3, y)
		c.FillText(style, vg.Point{X: bar.Max.X + 5, Y: y}, label)
	}
	style = textStyle(labelSize)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: c.Max.X - labelSize/2, Y: (bar.Min.Y + bar.Max.Y) / 2}, "probability")
	return draw.Crop(c, 0, -barSpace, 0, 0)
}

// roundUp returns a number of few digits that is at least x, up to rounding,
// and 1 for a value too small to draw.
func roundUp(x float64) float64 {
	if !(x > 1e-290) {
		return 1
	}
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8} {
		if m*unit >= x*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

func thinLine(c color.Color) draw.LineStyle { return draw.LineStyle{Color: c, Width: 0.6} }
