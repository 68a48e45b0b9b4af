package plot

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/atomicfile"
)

// Match is two graphs, and what was found out about them.
type Match struct {
	A, B         *graph.Graph
	NameA, NameB string
	Mapping      []int  // the vertex of B for each of A, or nil
	Title        string // such as the verdict
}

// Check reports what would stop Save, so that it can be known before a search.
func (m Match) Check(path string) error {
	if format, ok := FormatOf(path); !ok || format == GIF {
		return fmt.Errorf("cannot draw to %s: the name must end in .png, .svg or .pdf", path)
	}
	if err := errors.Join(checkSize(m.A), checkSize(m.B)); err != nil {
		return fmt.Errorf("cannot draw to %s: %w", path, err)
	}
	return nil
}

// Save draws the graphs side by side. A vertex and its image have the same
// place and colour, so an isomorphism shows as one drawing under two sets of
// names. Without a mapping each graph is laid out by itself.
func (m Match) Save(ctx context.Context, path string) error {
	if err := m.Check(path); err != nil {
		return err
	}
	a, b, err := m.networks(ctx)
	if err != nil {
		return err
	}
	colorsA := slices.Repeat([]color.RGBA{gray(0xe0)}, m.A.Order())
	colorsB := slices.Repeat([]color.RGBA{gray(0xe0)}, m.B.Order())
	for u, v := range m.Mapping {
		hue := blend(float64(u)/float64(len(m.Mapping)), 0xf28b82, 0xf9c74f, 0x9bd37a, 0x5fcfc6, 0x7fa8f5, 0xc79af0, 0xf59ac8)
		colorsA[u], colorsB[v] = hue, hue
	}
	f := figure{width: 760, height: 420, title: m.Title, body: func(c draw.Canvas) {
		half := c.Size().X / 2
		c.StrokeLine2(thinLine(gray(0xd0)), c.Center().X, c.Min.Y, c.Center().X, c.Max.Y)
		drawPanel(draw.Crop(c, 0, -half-margin, 0, 0), a, m.NameA, colorsA)
		drawPanel(draw.Crop(c, half+margin, 0, 0, 0), b, m.NameB, colorsB)
	}}
	format, _ := FormatOf(path)
	return atomicfile.Write(path, func(w io.Writer) error { return f.write(w, format) })
}

func (m Match) networks(ctx context.Context) (a, b network, err error) {
	a.Graph, b.Graph = m.A, m.B
	if a.at, err = layout(ctx, m.A); err != nil {
		return a, b, err
	}
	if m.Mapping == nil {
		b.at, err = layout(ctx, m.B)
		return a, b, err
	}
	if _, err := m.A.Permute(m.Mapping); err != nil || m.A.Order() != m.B.Order() {
		return a, b, errors.New("cannot draw a mapping that is not one to one")
	}
	b.at = make([]complex128, len(a.at))
	for u, v := range m.Mapping {
		b.at[v] = a.at[u]
	}
	return a, b, nil
}

func drawPanel(c draw.Canvas, g network, name string, colors []color.RGBA) {
	c.FillText(textStyle(labelSize), vg.Point{X: c.Center().X, Y: c.Min.Y + labelSize/2}, printable(name, 60))
	g.draw(draw.Crop(c, 0, 0, labelSize, 0), func(v int) color.RGBA { return colors[v] })
}
