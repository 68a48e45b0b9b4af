package dense

import "github.com/qwbench/qwbench/internal/parallel"

// packed is a slab of one factor, cut along its outer dimension into panels. A
// panel is a depth×width matrix without gaps; the last is padded with zeros.
type packed struct {
	source    Matrix
	innerDown bool // whether the inner dimension runs down the source
	outer     int
	width     int
	spread    func(dst, src []float64, stride, depth, panels int)
	parts     [2][]float64
}

// packLength is how many columns of B are packed in one pass down a slab. It is a
// multiple of every tile's width.
const packLength = 128

func (p *packed) reset(source Matrix, innerDown bool, width int, spread func(dst, src []float64, stride, depth, panels int)) {
	p.source, p.innerDown, p.width, p.spread = source, innerDown, width, spread
	p.outer = source.Rows
	if innerDown {
		p.outer = source.Cols
	}
}

// size returns the number of values in the panels of one part.
func (p *packed) size(depth int) int { return Pad(parallel.Chunks(p.outer, p.width) * p.width * depth) }

// place puts the panels at the start of storage, and returns the rest.
func (p *packed) place(storage []float64, depth int) []float64 {
	for part := range p.source.Parts() {
		p.parts[part], storage = storage[:p.size(depth)], storage[p.size(depth):]
	}
	return storage
}

// pack fills the panels from lo to hi, for the slab of the given start and depth.
func (p *packed) pack(e *Engine, lo, hi, start, depth int) {
	if lo >= hi {
		return
	}
	whole := lo + (hi-lo)/p.width*p.width
	for part := range p.source.Parts() {
		source, panels := p.source.Part(part), p.parts[part]
		panel := func(at int) Matrix {
			return Matrix{Data: panels[at*depth:], Rows: depth, Cols: hi - at, Stride: p.width}
		}
		if whole < hi {
			clear(panels[whole*depth:][:p.width*depth])
		}
		if !p.innerDown {
			for at := lo; at < hi; at += p.width {
				e.Transpose(panel(at), source.Slice(at, start, min(p.width, hi-at), depth))
			}
			continue
		}
		_ = source.Row(start+depth-1, 0) // the kernel checks no bounds
		p.spread(panels[lo*depth:], source.From(start)[lo:], source.Stride, depth, (whole-lo)/p.width)
		if whole < hi {
			panel(whole).Copy(source.Slice(start, whole, depth, hi-whole))
		}
	}
}
