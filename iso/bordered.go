package iso

import (
	"context"
	"slices"

	"github.com/qwbench/qwbench/internal/amplitude"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A border is the change that one gadget makes to R. For m new vertices, each
// with d neighbours among them, attached at v:
//
//	R′ = diag(R, p·(I − J/m)) + σ·column·rowᵀ
//	σ  = m / (z − d − m·R[v,v])
//
// where column and row are those of v in R, extended by m entries of 1/m, and
// p is 1/(z + 1) for a clique and 1/z for leaves.
type border[T any] struct {
	first, size int // the new vertices
	sigma, p    T
	share       T   // 1/m
	column, row []T // the same slice when R is symmetric
	sums[T]         // of R′
}

// marked is the Green's function of a graph with marks, kept as R and a stack
// of borders and never formed. Once its buffers have grown it allocates nothing.
//
// The first mark, a leaf, changes from trial to trial. Its effect on 1ᵀR1 needs
// no border, so that border is pushed last, and only for a signature.
type marked[T any] struct {
	*resolvent[T]
	marks       []int
	order       int // vertices, with all the marks
	markedTotal fraction[T]

	borders []border[T] // buffers; the first depth are in use
	depth   int
	settled int     // the depth without the leaf
	width   int     // order, padded with zeros to whole blocks
	base    sums[T] // those of R, padded

	current          bool // loops is the signature for marks
	loops            signature
	pivots, inverses []T
	readings         []reading
	workspaces       []workspace[T] // one for each thread
}

type workspace[T any] struct {
	column, amplitudes, coefficients []T
	vectors                          [][]T
}

// threadedOrder is the order from which a signature repays the start of threads.
const threadedOrder = 256

func newMarked[T any](r *resolvent[T], threads int) *marked[T] {
	if r.n < threadedOrder {
		threads = 1
	}
	return &marked[T]{resolvent: r, base: r.sums, workspaces: make([]workspace[T], threads)}
}

// setMarks takes O(1) if only the leaf has moved, and otherwise O(n).
func (m *marked[T]) setMarks(ctx context.Context, marks []int) error {
	if err := checkMarks(m.n, marks); err != nil {
		return err
	}
	if len(marks) == 0 {
		marks = []int{-1}
	}
	leaf := marks[0]
	m.depth, m.current = m.settled, false
	if len(m.marks) == 0 || (leaf < 0) != (m.marks[0] < 0) || !slices.Equal(marks[1:], m.marks[1:]) {
		if err := m.rebuild(ctx, marks); err != nil {
			return err
		}
	}
	m.marks[0] = leaf

	top := m.top()
	m.markedTotal = fraction[T]{whole: top.total, denominator: m.one}
	if leaf >= 0 {
		m.markedTotal.numerator = m.mul(m.add(m.one, top.right[leaf]), m.add(m.one, top.left[leaf]))
		m.markedTotal.denominator = m.sub(m.z, m.diagonal(leaf))
	}
	return nil
}

// rebuild pushes a border for each mark but the first.
func (m *marked[T]) rebuild(ctx context.Context, marks []int) error {
	m.marks, m.depth, m.settled = m.marks[:0], 0, 0 // valid, should this fail
	if err := m.reserve(len(marks)); err != nil {
		return err
	}
	m.order = m.n + addedBy(marks)
	m.width = padded(m.order)
	for position := 1; position < len(marks); position++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if marks[position] >= 0 && !m.push(gadgetAt(position), marks[position]) {
			return errZeroPivot
		}
	}
	m.marks, m.settled = append(m.marks, marks...), m.depth
	return nil
}

func padded(n int) int { return parallel.Chunks(n, amplitude.Block) * amplitude.Block }

// reserve makes room for that many marking types.
func (m *marked[T]) reserve(types int) error {
	if len(m.borders) >= types {
		return nil
	}
	width := padded(m.n + addedBy(make([]int, types)))
	count := 2*types + 1
	if !m.symmetric {
		count *= 2
	}
	count += 2 + 2*len(m.workspaces)
	if err := memory.Fits(2*16*float64(count)*float64(width), "a graph of %d vertices with %d marking types", m.n, types); err != nil {
		return err
	}
	pool := make([]T, count*width)
	take := func() (vector []T) {
		vector, pool = pool[:width:width], pool[width:]
		return vector
	}
	takePair := func() (a, b []T) {
		if a = take(); m.symmetric {
			return a, a
		}
		return a, take()
	}
	m.base.right, m.base.left = takePair()
	copy(m.base.right, m.right)
	copy(m.base.left, m.left)
	m.borders = make([]border[T], types)
	for i := range m.borders {
		b := &m.borders[i]
		b.column, b.row = takePair()
		b.right, b.left = takePair()
	}
	m.pivots, m.inverses = take(), take()
	for i := range m.workspaces {
		m.workspaces[i] = workspace[T]{take(), take(), make([]T, types+1), make([][]T, types+1)}
	}
	return nil
}

// top returns the sums with all the borders in use.
func (m *marked[T]) top() *sums[T] {
	if m.depth == 0 {
		return &m.base
	}
	return &m.borders[m.depth-1].sums
}

// push attaches a gadget to a vertex of the original graph, and reports whether
// no pivot was zero.
func (m *marked[T]) push(g gadget, v int) bool {
	size, inner, shifted := m.number(g.size), m.z, m.z
	if g.clique {
		inner, shifted = m.sub(m.z, m.number(g.size-1)), m.add(m.z, m.one)
	}
	pivots, inverses := m.pivots[:3], m.inverses[:3]
	pivots[0], pivots[1], pivots[2] = m.sub(inner, m.mul(size, m.diagonal(v))), shifted, size
	if !m.invert(inverses, pivots) {
		return false
	}
	b, below := &m.borders[m.depth], m.top()
	b.sigma, b.p, b.share = m.mul(size, inverses[0]), inverses[1], inverses[2]
	b.first, b.size = m.n, g.size
	if m.depth > 0 {
		b.first = m.borders[m.depth-1].first + m.borders[m.depth-1].size
	}

	// The block p·(I − J/m) sends 1 to 0, so only the rank-one part moves the sums.
	rowSum, columnSum := m.add(below.right[v], m.one), m.add(below.left[v], m.one)
	b.total = m.add(below.total, m.mul(b.sigma, m.mul(rowSum, columnSum)))
	copy(b.column, m.column(v))
	m.extend(b, b.column, b.right, below.right, v, m.mul(b.sigma, rowSum), false)
	if !m.symmetric {
		for u := range m.n {
			b.row[u] = m.at(v, u)
		}
		m.extend(b, b.row, b.left, below.left, v, m.mul(b.sigma, columnSum), true)
	}
	m.depth++
	return true
}

// extend turns line, which starts as column v of R (or transposed, row v), into
// that of border b, and sets sum = below + factor·line.
func (m *marked[T]) extend(b *border[T], line, sum, below []T, v int, factor T, transposed bool) {
	w := &m.workspaces[0]
	line = line[:m.width]
	clear(line[m.n:])
	for j := range m.depth {
		earlier := &m.borders[j]
		along, across := earlier.column, earlier.row
		if transposed {
			along, across = across, along
		}
		w.coefficients[j], w.vectors[j] = m.mul(earlier.sigma, across[v]), along
	}
	m.combine(line, line, w.coefficients[:m.depth], w.vectors)
	for u := b.first; u < b.first+b.size; u++ {
		line[u] = b.share
	}
	w.coefficients[0], w.vectors[0] = factor, line
	m.combine(sum[:m.width], below, w.coefficients[:1], w.vectors)
}

// diagonal returns R′[v,v].
func (m *marked[T]) diagonal(v int) (entry T) {
	if v < m.n {
		entry = m.at(v, v)
	}
	for j := range m.depth {
		b := &m.borders[j]
		if b.first <= v && v < b.first+b.size {
			entry = m.add(entry, m.mul(b.p, m.sub(m.one, b.share)))
		}
		entry = m.add(entry, m.mul(b.sigma, m.mul(b.column[v], b.row[v])))
	}
	return entry
}
