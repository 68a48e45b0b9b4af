package dense

import "github.com/qwbench/qwbench/internal/parallel"

// packLength is how many columns of B are packed in one pass down a slab. It is a
// multiple of every tile's width.
const packLength = 128

// allot lays out the packed factors, for slabs of up to the given depth.
//
// B goes in panels one tile wide, each a matrix without gaps. The kernel reads the
// rows of A where they are, so A is copied only if it is transposed, or to fill
// out its last tile.
func (p *product) allot(depth int) {
	k := p.engine.Kernels
	p.firstCopied = 0
	if !p.a.transposed {
		p.firstCopied = p.c.Rows / k.TileRows * k.TileRows
	}
	p.copied = Shape(k.TileRows*parallel.Chunks(p.c.Rows-p.firstCopied, k.TileRows), depth, p.a.m.IsComplex())
	p.partSize = Pad(k.TileColumns * parallel.Chunks(p.c.Cols, k.TileColumns) * depth)
	storage := p.storage.Floats(p.copied.Size() + p.partSize*p.b.m.Parts())
	p.copied.Data, p.panels = storage, storage[p.copied.Size():]
}

// pack packs a band's rows of A. The first band of a group also packs the group's
// share of B.
func (p *product) pack(_, band int) {
	p.packRows(max(p.firstCopied, p.bandStart(band)), p.bandStart(band+1))
	if band%p.down != 0 {
		return
	}
	width := p.engine.Kernels.TileColumns
	lo, hi := parallel.Chunk(p.c.Cols, width*parallel.Chunks(p.c.Cols, p.groups*width), band/p.down)
	for ; lo < hi; lo += packLength {
		p.packColumns(lo, min(hi, lo+packLength))
	}
}

func (p *product) packRows(lo, hi int) {
	if lo >= hi {
		return
	}
	rows := p.copied.Slice(lo-p.firstCopied, 0, hi-lo, p.depth)
	if p.a.transposed {
		for part := range rows.Parts() {
			p.engine.Transpose(rows.Part(part), p.a.m.Part(part).Slice(p.start, lo, p.depth, hi-lo))
		}
	} else {
		rows.Copy(p.a.m.Slice(lo, p.start, hi-lo, p.depth))
	}
	if hi == p.c.Rows {
		// The results of these rows are dropped, but stale denormals would be slow.
		clear(p.copied.Data[(hi-p.firstCopied)*p.copied.Stride : p.copied.Size()])
	}
}

// rowsOfA returns one part of the slab's tile of A that starts at row i.
func (p *product) rowsOfA(i, part int) (data []float64, stride int) {
	if i >= p.firstCopied {
		return p.copied.Data[(i-p.firstCopied)*p.copied.Stride+part*p.copied.Imag:], p.copied.Stride
	}
	m := &p.a.m
	return m.Data[i*m.Stride+part*m.Imag+p.start:], m.Stride
}

func (p *product) packColumns(lo, hi int) {
	k, depth := p.engine.Kernels, p.depth
	width := k.TileColumns
	whole := lo + (hi-lo)/width*width
	for part := range p.b.m.Parts() {
		source, panels := p.b.m.Part(part), p.panels[part*p.partSize:]
		panel := func(at int) Matrix { return Matrix{Data: panels[at*depth:], Rows: depth, Cols: hi - at, Stride: width} }
		if whole < hi {
			clear(panels[whole*depth:][:width*depth])
		}
		if p.b.transposed {
			for at := lo; at < hi; at += width {
				p.engine.Transpose(panel(at), source.Slice(at, p.start, min(width, hi-at), depth))
			}
			continue
		}
		k.Spread(panels[lo*depth:], source.From(p.start)[lo:], source.Stride, depth, (whole-lo)/width)
		if whole < hi {
			panel(whole).Copy(source.Slice(p.start, whole, depth, hi-whole))
		}
	}
}
