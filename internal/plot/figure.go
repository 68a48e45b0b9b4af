// Package plot draws walks and matchings, as PNG, SVG, PDF and animated GIF.
package plot

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"path/filepath"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is a kind of picture file, named by its extension.
type Format string

// The formats.
const (
	PNG Format = ".png"
	SVG Format = ".svg"
	PDF Format = ".pdf"
	GIF Format = ".gif"
)

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) (f Format, ok bool) {
	f = Format(strings.ToLower(filepath.Ext(path)))
	return f, f == PNG || f == SVG || f == PDF || f == GIF
}

// figure is a picture that any canvas can take. Lengths are in points.
type figure struct {
	width, height vg.Length
	title         string
	body          func(draw.Canvas)
}

const (
	margin    vg.Length = 12
	titleSize vg.Length = 13
	labelSize vg.Length = 11
	tickSize  vg.Length = 10
	stillDPI            = 144
)

func (f figure) paint(canvas vg.Canvas) {
	c := draw.NewCanvas(canvas, f.width, f.height)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	style := textStyle(titleSize)
	style.YAlign = draw.YTop
	title := printable(f.title, 120)
	style.Font.Size *= min(1, c.Size().X/style.Width(title))
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, title)
	f.body(draw.Crop(c, 0, 0, 0, -2*titleSize))
}

func (f figure) raster(dpi int) *vgimg.Canvas {
	c := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(dpi))
	f.paint(c)
	return c
}

// write takes any format but GIF.
func (f figure) write(w io.Writer, format Format) error {
	switch format {
	case SVG:
		c := vgsvg.New(f.width, f.height)
		f.paint(c)
		var svg strings.Builder
		if _, err := c.WriteTo(&svg); err != nil {
			return err
		}
		// vgsvg gives its images the wrong type and does not let them stretch, and
		// names no font to fall back on. Text has no quotes to match: it is escaped.
		_, err := strings.NewReplacer(
			`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`,
			`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
		).WriteString(w, svg.String())
		return err
	case PDF:
		c := vgpdf.New(f.width, f.height)
		f.paint(pdfCanvas{c})
		_, err := c.WriteTo(w)
		return err
	case PNG:
		return png.Encode(w, f.raster(stillDPI).Image())
	}
	return fmt.Errorf("a still picture cannot be a %s file: use .png, .svg or .pdf", format)
}

// pdfCanvas makes vgpdf draw as the other canvases do.
type pdfCanvas struct{ vg.Canvas }

// DrawImage turns the image over, as vgpdf would draw it upside down.
func (c pdfCanvas) DrawImage(rect vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{X: rect.Min.X, Y: rect.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(vg.Rectangle{Max: rect.Size()}, img)
}

// FillString recodes the text, as vgpdf's fonts are in Windows-1252.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var recoded []byte
	for _, r := range text {
		b, ok := charmap.Windows1252.EncodeRune(r)
		if !ok {
			b = '?'
		}
		recoded = append(recoded, b)
	}
	c.Canvas.FillString(face, at, string(recoded))
}

// printable shortens a name to a limit, and replaces what XML cannot hold.
func printable(name string, limit int) string {
	runes := []rune(name)
	if len(runes) > limit {
		runes = append(runes[:limit-1], '…')
	}
	for i, r := range runes {
		if !unicode.IsGraphic(r) {
			runes[i] = '?'
		}
	}
	return string(runes)
}

// textStyle is centred both ways.
func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:  gray(0x22),
		Font:   font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: draw.XCenter, YAlign: draw.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}
