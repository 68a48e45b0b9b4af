package certificate

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
)

// A term adds weight·factor to the entry W[from, to]. Labels give the factors.
type term struct {
	from, to       int
	weight, factor float64
}

// terms yields the terms of the weighted adjacency matrix W.
func terms(d *csr.Data) iter.Seq[term] {
	return func(yield func(term) bool) {
		value := func(hash uint64) float64 { return 1 + float64(hash>>12)/(1<<52) }
		edgeLabels, vertexLabels := labelHashes(d.EdgeLabelNames), labelHashes(d.VertexLabelNames)
		for u := range d.N {
			if d.VertexLabel(u) != "" && !yield(term{u, u, 1, value(mix(vertexLabels[d.VertexLabels[u]]))}) {
				return
			}
			for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
				if !yield(term{u, int(d.Out.Heads[arc]), d.Out.Weight(arc), value(edgeLabels[d.Out.Label(arc)])}) {
					return
				}
			}
		}
	}
}

// half is 1/2 in the field.
const half = (field.P + 1) / 2

// walkMatrix returns scale·A, where A = (W + Wᵀ)/2 + i(W − Wᵀ)/2.
func walkMatrix(d *csr.Data, scale uint64) square {
	a := newSquare(d.N, d.Directed)
	for t := range terms(d) {
		x := field.Mul(scale, half)
		if t.weight != 1 || t.factor != 1 {
			x = field.Mul(x, field.Mul(field.FromFloat(t.weight), field.FromFloat(t.factor)))
		}
		a.addAt(t.from*d.N+t.to, number{x, x})
		a.addAt(t.to*d.N+t.from, number{x, field.Neg(x)})
	}
	return a
}

// realOrder returns the order of the real form of a walk's matrix on so many states.
func realOrder(d *csr.Data, states float64) float64 {
	if d.Directed {
		return 2 * states
	}
	return states
}

// hamiltonian returns −A, with each component shifted to have trace 0. A shift
// changes only phases in exp(−iHt), so moduli must not be allowed to see it.
func hamiltonian(d *csr.Data) square {
	n, h := d.N, walkMatrix(d, field.Neg(1))
	seen := make([]bool, n)
	for root := range n {
		if seen[root] {
			continue
		}
		seen[root] = true
		component, trace := []int{root}, uint64(0)
		for next := 0; next < len(component); next++ {
			u := component[next]
			trace = field.Add(trace, h.re[u*n+u])
			for _, neighbours := range [][]int32{d.Out.Row(u), d.In.Row(u)} {
				for _, v := range neighbours {
					if !seen[v] && h.at(u*n+int(v)) != (number{}) { // weights can cancel
						seen[v], component = true, append(component, int(v))
					}
				}
			}
		}
		mean := field.Mul(trace, field.Inv(uint64(len(component))))
		for _, u := range component {
			h.re[u*n+u] = field.Sub(h.re[u*n+u], mean)
		}
	}
	return h
}

func newMatrix(rows, cols int) field.Matrix { return field.View(rows, cols, make([]uint64, rows*cols)) }

func (w *worker) mulAdd(ctx context.Context, c, a, b field.Matrix) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	w.multiplier.Tier, w.multiplier.Threads = w.tier, w.threads
	return w.multiplier.MulAdd(ctx, c, a, b)
}

func addToDiagonal(m field.Matrix, x uint64) {
	for i := range m.Rows {
		m.Row(i)[i] = field.Add(m.Row(i)[i], x)
	}
}

// errPole is as likely as guessing 61 random bits. Another z would give
// fingerprints that cannot be compared with the other graphs'.
var errPole = errors.New("the walk has a pole at the certificate's fixed point: scale the weights")

// resolvent returns (z − h)⁻¹ in real form.
func (w *worker) resolvent(ctx context.Context, h square, z uint64) (field.Matrix, error) {
	r, err := h.realForm(ctx)
	if err != nil {
		return r, err
	}
	return r, w.resolve(ctx, r, z)
}

// resolve replaces the square matrix h, which has no gaps, by (z − h)⁻¹.
func (w *worker) resolve(ctx context.Context, h field.Matrix, z uint64) error {
	for i := range h.Rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		row := h.Row(i)
		for j, x := range row {
			row[j] = field.Neg(x)
		}
		row[i] = field.Add(row[i], z)
	}
	return w.invert(ctx, h)
}

func (w *worker) invert(ctx context.Context, m field.Matrix) error {
	err := field.Invert(ctx, w.tier, w.threads, m.Data, m.Rows)
	if errors.Is(err, field.ErrSingular) {
		return fmt.Errorf("%v: %w", w.Certificate, errPole)
	}
	return err
}

// cayley returns C = (z + H)(z − H)⁻¹ and the transpose of C⁻¹, at a generic z.
//
// C is the exact stand-in for the propagator U = exp(−iHt). For imaginary z it
// is unitary, it has the eigenvectors of H, and −H gives its inverse. So the
// entrywise product of the two results stands for the squared moduli of U.
func (w *worker) cayley(ctx context.Context, h square) (forward, backward square, err error) {
	z := generic("z")
	if forward, err = w.cayleyAt(ctx, h, z, h.n, 1); err != nil {
		return forward, backward, err
	}
	backward, err = w.cayleyAt(ctx, h, field.Neg(z), 1, h.n)
	return forward, backward, err
}

// cayleyAt returns 2z(z − H)⁻¹ − 1, with entry (i, j) at i·down + j·across.
func (w *worker) cayleyAt(ctx context.Context, h square, z uint64, down, across int) (square, error) {
	r, err := w.resolvent(ctx, h, z)
	if err != nil {
		return square{}, err
	}
	c, scale := newSquare(h.n, h.im != nil), field.Add(z, z)
	for i := 0; i < h.n && ctx.Err() == nil; i++ {
		for j, x := range r.Row(i)[:h.n] {
			c.re[i*down+j*across] = field.Mul(scale, x)
			if c.im != nil {
				c.im[i*down+j*across] = field.Mul(scale, r.Row(h.n + i)[j])
			}
		}
		c.addAt(i*h.n+i, number{re: field.P - 1})
	}
	return c, ctx.Err()
}

// cayleyCost is the cost of cayley for a walk on so many states.
func cayleyCost(d *csr.Data, states float64) cost {
	n := realOrder(d, states)
	return cost{bytes: 8 * (3*n*states + 3*n*n), work: 2 * n * n * n}
}
