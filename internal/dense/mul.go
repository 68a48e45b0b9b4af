package dense

import (
	"math"

	"github.com/qwbench/qwbench/internal/dense/kernel"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A Factor is a matrix as it enters a product.
type Factor struct {
	m                     Matrix
	transposed, conjugate bool
}

// N returns the matrix as it is.
func (m Matrix) N() Factor { return Factor{m: m} }

// T returns the transpose.
func (m Matrix) T() Factor { return Factor{m: m, transposed: true} }

// Conj returns the conjugate.
func (m Matrix) Conj() Factor { return Factor{m: m, conjugate: true} }

// H returns the conjugate transpose.
func (m Matrix) H() Factor { return Factor{m: m, transposed: true, conjugate: true} }

func (f *Factor) dims() (rows, cols int) {
	if f.transposed {
		return f.m.Cols, f.m.Rows
	}
	return f.m.Rows, f.m.Cols
}

// A Mode says what a product does to C. Modes combine with |.
type Mode uint8

// The modes.
const (
	Set      Mode = 0      // C = A·B
	Add      Mode = 1 << 0 // C += A·B
	negate   Mode = 1 << 1
	Subtract Mode = Add | negate // C −= A·B

	// Upper halves the work. It computes the diagonal blocks of order
	// kernel.Block and all above them, and leaves the rest of C undefined.
	Upper Mode = 1 << 2
)

// A term is one of the real products that make up a complex one.
type term struct {
	a, b, c int // the part of each matrix
	sign    float64
	first   bool // no earlier term goes to this part of C
}

// product is the state of a call of Mul. It follows Goto and van de Geijn: the
// inner dimension is cut into slabs, and a task keeps a few rows of A in the
// first-level cache and packed panels of B in the second.
type product struct {
	engine      *Engine
	a, b        Factor
	c           Matrix
	mode        Mode
	terms       []term
	termStorage [4]term

	start, depth int    // of the slab
	copied       Matrix // the slab of A, from row firstCopied on
	firstCopied  int
	panels       []float64 // the slab of B, with its parts partSize apart
	partSize     int
	storage      Buffer

	// C is cut into groups of rows, one for a thread, and each of those into
	// down×across tasks.
	groups, down, across int
	taskCols             int
	edges                Buffer // a tile for each worker
}

const (
	slabDepth    = 256
	blockVectors = 8192 // of packed B in a task: about half the second-level cache
	taskTiles    = 8    // down a task
)

// Reserve makes room for products of matrices up to order n, so that a series of
// growing ones allocates once.
func (e *Engine) Reserve(n int, isComplex bool) {
	const slack = 32 // for the padding of the last panels
	e.product.storage.Floats((2*n + slack) * Shape(1, min(n, slabDepth), isComplex).Stride)
}

// Mul multiplies A by B into C, which overlaps neither, and is complex if and
// only if one of them is.
func (e *Engine) Mul(c Matrix, mode Mode, a, b Factor) {
	rows, depth := a.dims()
	if inner, cols := b.dims(); rows != c.Rows || cols != c.Cols || inner != depth || c.Parts() != max(a.m.Parts(), b.m.Parts()) {
		panic("dense: the matrices of a product do not fit together")
	}
	a.m.checkBounds()
	b.m.checkBounds()
	c.checkBounds()
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	if depth == 0 || rows <= fewRows && !a.transposed {
		e.mulRows(c, mode, &a, &b)
		return
	}
	k, p := e.Kernels, &e.product
	p.engine, p.a, p.b, p.c, p.mode = e, a, b, c, mode
	p.terms = appendTerms(p.termStorage[:0], mode, &a, &b)

	slab := parallel.Chunks(depth, parallel.Chunks(depth, slabDepth))
	p.allot(slab)
	p.cut(slab * b.m.Parts())
	p.edges.Floats(e.Team.Size() * k.TileRows * k.TileColumns)

	work := c.Rows * c.Cols / kernel.Block * slab * len(p.terms)
	for p.start = 0; p.start < depth; p.start += slab {
		p.depth = min(slab, depth-p.start)
		Each(e, p.groups*p.down, work, p, (*product).pack)
		Each(e, p.groups*p.down*p.across, work, p, (*product).multiply)
	}
	p.a, p.b, p.c = Factor{}, Factor{}, Matrix{}
}

func appendTerms(terms []term, mode Mode, a, b *Factor) []term {
	for i := range a.m.Parts() {
		for j := range b.m.Parts() {
			t := term{a: i, b: j, c: i ^ j, sign: 1, first: len(terms) < 2}
			for _, flip := range [...]bool{mode&negate != 0, i == 1 && a.conjugate, j == 1 && b.conjugate, i+j == 2} {
				if flip {
					t.sign = -t.sign
				}
			}
			terms = append(terms, t)
		}
	}
	return terms
}

// cut chooses the tasks, given how many values a packed column of B has.
func (p *product) cut(columnSize int) {
	k, c := p.engine.Kernels, &p.c
	p.groups = min(p.engine.Team.Size(), parallel.Chunks(c.Rows, 2*k.TileRows))
	p.down = parallel.Chunks(c.Rows, p.groups*taskTiles*k.TileRows)
	blocks := parallel.Chunks(c.Cols, blockVectors*max(4, k.Lanes)/columnSize)
	p.taskCols = k.TileColumns * parallel.Chunks(c.Cols, blocks*k.TileColumns)
	p.across = parallel.Chunks(c.Cols, p.taskCols)
}

// bandStart cuts C into groups·down bands of rows, with equal work in each.
func (p *product) bandStart(band int) int {
	before, height := float64(band)/float64(p.groups*p.down), p.engine.Kernels.TileRows
	if p.mode&Upper != 0 {
		before = 1 - math.Sqrt(1-before)
	}
	return min(p.c.Rows, height*int(before*float64(parallel.Chunks(p.c.Rows, height))+0.5))
}

// multiply does one block of C. Successive tasks go down a group, to share panels
// of B.
func (p *product) multiply(worker, task int) {
	k, c := p.engine.Kernels, &p.c
	band := task/(p.down*p.across)*p.down + task%p.down
	top, bottom := p.bandStart(band), p.bandStart(band+1)
	left, right := parallel.Chunk(c.Cols, p.taskCols, task/p.down%p.across)
	for i := top; i < bottom; i += k.TileRows {
		rows, from := min(k.TileRows, bottom-i), left
		if p.mode&Upper != 0 {
			from = max(left, i&^(max(kernel.Block, k.TileColumns)-1))
		}
		for _, t := range p.terms {
			overwrite := t.first && p.start == 0 && p.mode&Add == 0
			a, aStride := p.rowsOfA(i, t.a)
			row := c.Data[i*c.Stride+t.c*c.Imag:]
			for j := from; j < right; j += k.TileColumns {
				b := p.panels[t.b*p.partSize+j*p.depth:]
				if j+k.TileColumns <= right {
					k.Tile(row[j:], a, b, c.Stride, aStride, rows, p.depth, t.sign, overwrite)
					continue
				}
				edge := p.edges.data[worker*k.TileRows*k.TileColumns:]
				k.Tile(edge, a, b, k.TileColumns, aStride, rows, p.depth, t.sign, true)
				for r := range rows {
					store(row[r*c.Stride+j:][:right-j], edge[r*k.TileColumns:], overwrite)
				}
			}
		}
	}
}

func store(dst, src []float64, overwrite bool) {
	if overwrite {
		copy(dst, src)
		return
	}
	for j, x := range src[:len(dst)] {
		dst[j] += x
	}
}

// fewRows is the most rows of A for which packing B does not pay.
const fewRows = 2

// mulRows is Mul as a product of a vector and a matrix for each row. It uses no
// workspace.
func (e *Engine) mulRows(c Matrix, mode Mode, a, b *Factor) {
	if mode&Add == 0 {
		c.Zero()
	}
	if _, depth := a.dims(); depth == 0 {
		return
	}
	var storage [4]term
	for _, t := range appendTerms(storage[:0], mode, a, b) {
		m := b.m.Part(t.b)
		whole := m.Cols &^ (kernel.Block - 1)
		for i := range c.Rows {
			x, y := a.m.Row(i, t.a), c.Row(i, t.c)
			if b.transposed {
				e.Kernels.Dots(y, m.Data, x[:whole], m.Stride, t.sign)
			} else {
				e.Kernels.Combine(y[:whole], m.Data, x, m.Stride, t.sign)
			}
			for j := whole; j < m.Cols; j++ {
				for r := range m.Rows {
					if entry := t.sign * m.Data[r*m.Stride+j]; b.transposed {
						y[r] += entry * x[j]
					} else {
						y[j] += entry * x[r]
					}
				}
			}
		}
	}
}
