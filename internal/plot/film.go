package plot

import (
	"image"
	"image/color"
	"image/gif"
	"io"
)

const (
	maxFrames = 200
	filmDPI   = 96
)

// film collects the frames of an animated GIF.
type film struct {
	gif.GIF
	palette color.Palette
	nearest map[color.RGBA]uint8 // a search of the palette is slow, and frames have few colours
}

func newFilm() *film {
	f := &film{nearest: map[color.RGBA]uint8{}}
	for i := range 208 {
		f.palette = append(f.palette, heat(float64(i)/207))
	}
	for i := range 32 {
		f.palette = append(f.palette, gray(uint8(i*255/31)))
	}
	bars := seriesColor(0)
	for i := range 16 {
		tint := func(c uint8) uint8 { return c + uint8(int(255-c)*i/16) }
		f.palette = append(f.palette, color.RGBA{tint(bars.R), tint(bars.G), tint(bars.B), 255})
	}
	return f
}

// shows picks at most maxFrames of so many times, evenly, and always the last.
func shows(i, count int) bool {
	stride := (count + maxFrames - 1) / maxFrames
	return (count-1-i)%stride == 0
}

func (f *film) add(frame figure) {
	source := frame.raster(filmDPI).Image()
	img := image.NewPaletted(source.Bounds(), f.palette)
	for y := range img.Rect.Dy() {
		for x := range img.Rect.Dx() {
			c := color.RGBAModel.Convert(source.At(x, y)).(color.RGBA)
			index, ok := f.nearest[c]
			if !ok {
				index = uint8(f.palette.Index(c))
				f.nearest[c] = index
			}
			img.SetColorIndex(x, y, index)
		}
	}
	f.Image = append(f.Image, img)
}

// write paces the film to about five seconds, and rests on the last frame.
func (f *film) write(w io.Writer) error {
	f.Delay = make([]int, len(f.Image)) // in hundredths of a second
	for i := range f.Delay {
		f.Delay[i] = max(5, min(500/len(f.Image), 50))
	}
	f.Delay[len(f.Delay)-1] = 150
	return gif.EncodeAll(w, &f.GIF)
}
