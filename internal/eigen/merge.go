package eigen

import (
	"math"

	"github.com/qwbench/qwbench/internal/dense"
)

// A support says in which halves of its part an eigenvector is not zero.
type support uint8

const (
	leftHalf support = 1 << iota
	rightHalf
	bothHalves = leftHalf | rightHalf
)

// A merger joins two solved halves. In their eigenvectors the whole is
// diag(d) + ρ·zzᵀ. Deflation sets aside what is an eigenpair already, the secular
// equation gives the rest, and a product takes them back to the basis of T.
type merger struct {
	conquest *conquest
	engine   *dense.Engine
	err      error

	lo, mid, hi    int
	rho            float64
	z              []float64 // by row, as are the supports
	supports       []support
	kept, deflated []int // rows, by ascending eigenvalue
	sorted         []int

	secular secular
}

func (m *merger) merge(lo, mid, hi int) error {
	c := m.conquest
	m.lo, m.mid, m.hi = lo, mid, hi
	m.couple()
	m.deflate()
	if err := m.engine.Err(); err != nil {
		return err
	}
	if k := len(m.kept); k > 0 {
		left, right := m.gather()
		m.makeRoom()
		if err := m.engine.Err(); err != nil {
			return err
		}
		mixing := dense.Shape(k, k, false)
		mixing.Data = c.mixing.From(lo)
		if err := m.secular.solve(m.engine, c.d[lo:lo+k], mixing); err != nil {
			return err
		}
		m.engine.Mul(c.z.Slice(lo, lo, k, mid-lo), dense.Set, mixing.Slice(0, 0, k, left.Rows).N(), left.N())
		m.engine.Mul(c.z.Slice(lo, mid, k, hi-mid), dense.Set, mixing.Slice(0, k-right.Rows, k, right.Rows).N(), right.N())
		for i := range m.kept {
			m.kept[i] = lo + i
		}
	}
	sortRows(m.deflated, c.d)
	mergeRows(c.order[lo:hi], m.kept, m.deflated, c.d)
	return nil
}

// couple forms ρ and the unit vector z from the entries beside the cut.
func (m *merger) couple() {
	c := m.conquest
	beta := c.e[m.mid-1]
	m.rho = 2 * math.Abs(beta)
	m.z, m.supports = resize(m.z, len(c.d)), resize(m.supports, len(c.d))
	for i := m.lo; i < m.mid; i++ {
		m.z[i], m.supports[i] = c.z.Data[i*c.z.Stride+m.mid-1]*(1/math.Sqrt2), leftHalf
	}
	for i := m.mid; i < m.hi; i++ {
		m.z[i], m.supports[i] = c.z.Data[i*c.z.Stride+m.mid]*math.Copysign(1/math.Sqrt2, beta), rightHalf
	}
}

// deflate sets aside each row whose entry of z is negligible, or can be made zero
// by a rotation with a neighbour of nearly the same eigenvalue (Dongarra and
// Sorensen). The eigenvalues that it keeps are distinct.
func (m *merger) deflate() {
	c, size := m.conquest, m.hi-m.lo
	d, z, tolerance := c.d, m.z, c.tolerance
	m.sorted = resize(m.sorted, size)
	mergeRows(m.sorted, c.order[m.lo:m.mid], c.order[m.mid:m.hi], d)
	m.kept, m.deflated = resize(m.kept, size)[:0], resize(m.deflated, size)[:0]
	for _, j := range m.sorted {
		if abandoned(m.engine, size) {
			return
		}
		if m.rho*math.Abs(z[j]) <= tolerance {
			m.deflated = append(m.deflated, j)
			continue
		}
		if last := len(m.kept) - 1; last >= 0 {
			i := m.kept[last]
			squared, gap := z[i]*z[i]+z[j]*z[j], d[j]-d[i]
			if math.Abs(gap*z[i]*z[j]) <= tolerance*squared {
				radius := math.Sqrt(squared)
				cos, sin := z[j]/radius, -z[i]/radius
				m.engine.Kernels.Rotate(c.z.From(i)[m.lo:dense.Pad(m.hi)], c.z.From(j)[m.lo:], cos, sin)
				m.supports[j] |= m.supports[i]
				d[i], d[j], z[j] = d[i]+sin*sin*gap, d[j]-sin*sin*gap, radius
				m.kept, m.deflated = m.kept[:last], append(m.deflated, i)
			}
		}
		m.kept = append(m.kept, j)
	}
}

// gather poses the secular equation, and copies the halves of the kept rows that
// are not zero. It orders the rows by support, so that each half of the product
// takes a run of them.
func (m *merger) gather() (left, right dense.Matrix) {
	c := m.conquest
	left, right = dense.Shape(0, m.mid-m.lo, false), dense.Shape(0, m.hi-m.mid, false)
	left.Data = c.copies.From(m.lo)
	right.Data = c.copies.From(m.mid)
	s := &m.secular
	s.reset(len(m.kept))
	at := 0
	for _, wanted := range [...]support{leftHalf, bothHalves, rightHalf} {
		for rank, i := range m.kept {
			if m.supports[i] != wanted || abandoned(m.engine, m.hi-m.lo) {
				continue
			}
			s.setTerm(at, rank, c.d[i], m.z[i], m.rho)
			at++
			row := c.z.Row(i, 0)
			if wanted&leftHalf != 0 {
				copy(left.From(left.Rows), row[m.lo:m.mid])
				left.Rows++
			}
			if wanted&rightHalf != 0 {
				copy(right.From(right.Rows), row[m.mid:m.hi])
				right.Rows++
			}
		}
	}
	return left, right
}

// makeRoom frees the first rows of the part for the new eigenvectors, by moving
// the deflated rows there into the places of kept rows further down.
func (m *merger) makeRoom() {
	c, limit, free := m.conquest, m.lo+len(m.kept), m.kept
	for at, i := range m.deflated {
		if i >= limit || abandoned(m.engine, m.hi-m.lo) {
			continue
		}
		for free[0] < limit {
			free = free[1:]
		}
		copy(c.z.Row(free[0], 0)[m.lo:m.hi], c.z.Row(i, 0)[m.lo:m.hi])
		c.d[free[0]], m.deflated[at], free = c.d[i], free[0], free[1:]
	}
}
