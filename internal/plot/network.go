package plot

import (
	"image/color"
	"math"
	"math/cmplx"
	"slices"
	"unicode/utf8"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/qwbench/qwbench/graph"
)

// maxNamed is the most vertices that are drawn with their names.
const maxNamed = 80

// network is a graph with a place for each vertex.
type network struct {
	*graph.Graph
	at []complex128
}

func point(z complex128) vg.Point { return vg.Point{X: vg.Length(real(z)), Y: vg.Length(imag(z))} }

// fit returns the places scaled into a canvas, and a radius for the dots that
// leaves most of them apart.
func (g network) fit(c draw.Canvas) (at []complex128, radius float64) {
	const border = 26
	low, high := g.at[0], g.at[0]
	for _, z := range g.at {
		low = complex(min(real(low), real(z)), min(imag(low), imag(z)))
		high = complex(max(real(high), real(z)), max(imag(high), imag(z)))
	}
	zoom := min(float64(c.Size().X-2*border)/(real(high-low)+1e-9), float64(c.Size().Y-2*border)/(imag(high-low)+1e-9))
	for _, z := range g.at {
		at = append(at, (z-(low+high)/2)*complex(zoom, 0)+complex(float64(c.Center().X), float64(c.Center().Y)))
	}
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(at))
	for u := range at {
		for v := range u {
			distance := cmplx.Abs(at[u] - at[v])
			nearest[u], nearest[v] = min(nearest[u], distance), min(nearest[v], distance)
		}
	}
	slices.Sort(nearest)
	return at, max(2, min(0.4*nearest[len(at)/4], 11))
}

func (g network) draw(c draw.Canvas, fill func(v int) color.RGBA) {
	if g.Order() == 0 {
		return
	}
	at, radius := g.fit(c)
	line := draw.LineStyle{Color: gray(0xa8), Width: vg.Length(max(0.2, min(12/math.Sqrt(float64(g.Size()+1)), 1.1)))}
	for e := range g.Edges() {
		from, to := at[e.From], at[e.To]
		if from == to {
			c.SetLineStyle(line)
			c.Stroke(circle(from+complex(0, 1.2*radius), 0.8*radius))
			continue
		}
		control := (from + to) / 2
		if g.Order() <= maxNamed {
			control = detour(from, to, at, radius)
		}
		var path vg.Path
		path.Move(point(from))
		path.CubeTo(point((from+2*control)/3), point((to+2*control)/3), point(to))
		c.SetLineStyle(line)
		c.Stroke(path)
		if g.Directed() {
			back := cmplx.Rect(radius, cmplx.Phase(control-to))
			tip := to + back
			c.FillPolygon(gray(0x80), []vg.Point{point(tip), point(tip + back*(0.8+0.3i)), point(tip + back*(0.8-0.3i))})
		}
	}
	for v, z := range at {
		c.SetColor(fill(v))
		c.Fill(circle(z, radius))
		c.SetLineStyle(thinLine(gray(0x44)))
		c.Stroke(circle(z, radius))
	}
	if g.Order() <= maxNamed {
		g.drawNames(c, at, radius, fill)
	}
}

// detour returns the control point of a parabola for an edge. A straight edge
// through another dot would look like two edges, so it bends if that clears it.
func detour(from, to complex128, dots []complex128, radius float64) complex128 {
	length, middle := cmplx.Abs(to-from), (from+to)/2
	along := (to - from) / complex(length, 0)
	if real(along) < 0 {
		along = -along // the same bend from either end, so that matched graphs look alike
	}
	for _, bulge := range []float64{0, 2, -2, 3, -3} {
		hits := func(dot complex128) bool {
			z := (dot - middle) / along
			x := 2 * real(z) / length
			return dot != from && dot != to && math.Abs(x) < 1 && math.Abs(imag(z)-bulge*radius*(1-x*x)) < 1.2*radius
		}
		if !slices.ContainsFunc(dots, hits) {
			return middle + along*complex(0, 2*bulge*radius)
		}
	}
	return middle
}

// drawNames writes in the dots if all names fit there, and else above or under
// each, away from its edges.
func (g network) drawNames(c draw.Canvas, at []complex128, radius float64, fill func(v int) color.RGBA) {
	inside := radius >= 6
	for v := range at {
		inside = inside && utf8.RuneCountInString(g.Name(v)) <= 2
	}
	pull := make([]float64, len(at)) // positive where the edges go mostly up
	for e := range g.Edges() {
		rise := math.Sin(cmplx.Phase(at[e.To] - at[e.From]))
		pull[e.From] += rise
		pull[e.To] -= rise
	}
	for v, z := range at {
		style := textStyle(8)
		if !inside {
			z -= complex(0, math.Copysign(radius+6, pull[v]))
		} else if style.Font.Size = vg.Length(min(1.1*radius, 10)); color.GrayModel.Convert(fill(v)).(color.Gray).Y < 130 {
			style.Color = color.White
		}
		c.FillText(style, point(z), printable(g.Name(v), 16))
	}
}

func circle(center complex128, radius float64) (path vg.Path) {
	path.Move(point(center + complex(radius, 0)))
	path.Arc(point(center), vg.Length(radius), 0, 2*math.Pi)
	path.Close()
	return path
}

// figure colours the graph by probability.
func (g network) figure(p []float64) figure {
	s := scale{top: roundUp(slices.Max(p))}
	return figure{width: wideWidth, height: 420, body: func(c draw.Canvas) {
		g.draw(s.drawBar(c, c), func(v int) color.RGBA { return s.color(p[v]) })
	}}
}
