package eigen

import (
	"math"

	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/dense/kernel"
)

// A conquest solves a tridiagonal matrix by Cuppen's divide and conquer. It tears
// T into 2^levels leaves, solves those by QR steps, and merges neighbours level
// by level.
type conquest struct {
	d, e  []float64
	z     dense.Matrix // the eigenvector of d[i] is in row i
	order []int        // within each solved part, its rows by ascending eigenvalue

	// tolerance is the size of an entry that may be dropped. An eigenvalue can be
	// three times the largest entry of T, and a shift near it is rounded; QR steps
	// would stall on a coupling that is not well above that rounding error.
	tolerance float64

	leafOrder int
	levels    int
	level     int // the one in hand, which has 2^level parts

	shared  merger    // has all threads, for large parts
	workers []*merger // have one each

	// Scratch of which the part that starts at row i has the rows from i on.
	mixing, copies dense.Matrix

	spare dense.Buffer // a row
}

// soloOrder is the largest part that one thread merges while others do the rest.
const soloOrder = 160

// solve overwrites d with the eigenvalues, ascending, and z and its padding with
// the eigenvectors, which are real. It destroys e.
func (c *conquest) solve(engine *dense.Engine, room *scratch, d, e []float64, z dense.Matrix) error {
	n := len(d)
	c.d, c.e, c.z, c.order = d, e, z.Part(0), resize(c.order, n)
	defer func() { c.d, c.z = nil, dense.Matrix{} }()
	largest := math.Abs(d[0])
	for i, x := range d[1:] {
		largest = max(largest, math.Abs(x), math.Abs(e[i]))
	}
	if c.tolerance = 8 * roundoff * largest; math.IsNaN(0 * largest) {
		return ErrNoConvergence
	}
	for c.levels = 0; c.leafOrder<<c.levels < n; {
		c.levels++
	}
	c.prepare(engine, room)

	// T is its two halves plus |β|·vvᵀ, where v is ±1 on both sides of the cut.
	for leaf := 1; leaf < 1<<c.levels; leaf++ {
		cut := c.start(c.levels, leaf)
		d[cut-1] -= math.Abs(e[cut-1])
		d[cut] -= math.Abs(e[cut-1])
	}
	for c.level = c.levels; c.level >= 0; c.level-- {
		if parts := 1 << c.level; parts > 1 && n/parts <= soloOrder && engine.Team != nil {
			dense.Each(engine, parts, 8*n*n, c, func(c *conquest, worker, part int) { c.workers[worker].solvePart(part) })
		} else {
			for part := range parts {
				c.shared.solvePart(part)
			}
		}
		if err := c.failure(); err != nil {
			return err
		}
	}
	c.sort()
	return engine.Err()
}

func (c *conquest) prepare(engine *dense.Engine, room *scratch) {
	c.shared.conquest, c.shared.engine, c.shared.err = c, engine, nil
	c.workers = c.workers[:0]
	if c.levels == 0 {
		return
	}
	n := len(c.d)
	c.mixing = room.first.Matrix(n, dense.Pad(n)+kernel.Block, false)
	c.copies = room.second.Matrix(n, n/2+3*kernel.Block, false)
	if engine.Team == nil {
		return
	}
	c.workers = resize(c.workers, engine.Team.Size())
	for i, m := range c.workers {
		if m == nil {
			m = &merger{conquest: c, engine: &dense.Engine{}}
			c.workers[i] = m
		}
		m.engine.Kernels, m.engine.Context, m.err = engine.Kernels, engine.Context, nil
	}
}

func (c *conquest) failure() error {
	for _, m := range c.workers {
		if m.err != nil {
			return m.err
		}
	}
	if c.shared.err != nil {
		return c.shared.err
	}
	return c.shared.engine.Err()
}

// start returns the first row of a part. Cuts fall on whole vectors.
func (c *conquest) start(level, part int) int {
	n := len(c.d)
	return min(n, (dense.Pad(n)/kernel.Block*part>>level)*kernel.Block)
}

func (m *merger) solvePart(part int) {
	c := m.conquest
	if m.err != nil || abandoned(m.engine, len(c.d)) {
		return
	}
	lo, hi := c.start(c.level, part), c.start(c.level, part+1)
	if c.level < c.levels {
		m.err = m.merge(lo, c.start(c.level+1, 2*part+1), hi)
		return
	}
	for i := lo; i < hi; i++ {
		row := c.z.From(i)[:c.z.Stride]
		clear(row) // with its imaginary parts
		row[i], c.order[i] = 1, i
	}
	m.err = iterateQR(m.engine.Kernels, c.d[lo:hi], c.e[lo:hi-1], c.z.Slice(lo, lo, hi-lo, hi-lo), c.tolerance)
	sortRows(c.order[lo:hi], c.d)
}

// sortRows sorts by insertion, since its lists are short or nearly sorted.
func sortRows(rows []int, values []float64) {
	for i, row := range rows {
		for ; i > 0 && values[rows[i-1]] > values[row]; i-- {
			rows[i] = rows[i-1]
		}
		rows[i] = row
	}
}

// mergeRows merges two sorted lists of rows into dst.
func mergeRows(dst, a, b []int, values []float64) {
	for i := range dst {
		if len(b) == 0 || len(a) > 0 && values[a[0]] <= values[b[0]] {
			dst[i], a = a[0], a[1:]
		} else {
			dst[i], b = b[0], b[1:]
		}
	}
}

// sort moves each row to its place, a cycle of the permutation at a time.
func (c *conquest) sort() {
	spare := c.spare.Floats(len(c.d))
	for first := range c.order {
		if c.order[first] == first {
			continue
		}
		value, to := c.d[first], first
		copy(spare, c.z.Row(first, 0))
		for from := c.order[to]; from != first; to, from = from, c.order[from] {
			if abandoned(c.shared.engine, len(c.d)) {
				return
			}
			c.d[to], c.order[to] = c.d[from], to
			copy(c.z.Row(to, 0), c.z.Row(from, 0))
		}
		c.d[to], c.order[to] = value, to
		copy(c.z.Row(to, 0), spare)
	}
}
