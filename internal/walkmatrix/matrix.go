package walkmatrix

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// Zero returns a zero matrix, real or complex.
func Zero(n int, isComplex bool) backend.Hermitian {
	switch {
	case n == 0:
		return backend.Hermitian{}
	case isComplex:
		return backend.Hermitian{Complex: mat.NewCDense(n, n, nil)}
	}
	return backend.Hermitian{Real: mat.NewSymDense(n, nil)}
}

// Add adds x to entry (i, j) of h, for i ≤ j. Backends read no others.
func Add(h backend.Hermitian, i, j int, x complex128) {
	if h.Real != nil {
		raw := h.Real.RawSymmetric()
		raw.Data[i*raw.Stride+j] += real(x)
		return
	}
	raw := h.Complex.RawCMatrix()
	raw.Data[i*raw.Stride+j] += x
}

// Adjacency returns A = (W + Wᵀ)/2 + i(W − Wᵀ)/2, which for an undirected graph
// is the weighted adjacency matrix W itself.
func Adjacency(g *graph.Graph) backend.Hermitian {
	d := csr.Of(g)
	a := Zero(d.N, d.Directed)
	for u := range d.N {
		for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
			v, w := int(d.Out.Heads[arc]), d.Out.Weight(arc)
			switch {
			case u == v || u < v && !d.Directed:
				Add(a, u, v, complex(w, 0))
			case u < v:
				Add(a, u, v, complex(w/2, w/2))
			case d.Directed:
				Add(a, v, u, complex(w/2, -w/2))
			}
		}
	}
	return a
}

// Norm bounds the spectral norm of the adjacency matrix of each graph.
func Norm(graphs ...*graph.Graph) float64 {
	norm := 0.0
	for _, g := range graphs {
		d := csr.Of(g)
		for v := range d.N {
			sum := absoluteSum(&d.Out, v)
			if d.Directed {
				sum += absoluteSum(&d.In, v)
			}
			norm = max(norm, sum)
		}
	}
	return norm
}

func absoluteSum(rows *csr.Rows, v int) float64 {
	if rows.Weights == nil {
		return float64(rows.Degree(v))
	}
	sum := 0.0
	for _, w := range rows.Weights[rows.Offsets[v]:rows.Offsets[v+1]] {
		sum += math.Abs(w)
	}
	return sum
}

// longestTime keeps the rounding error of a phase far below a turn.
const longestTime = 1e9

// CheckTimes refuses a time at which a walk cannot be computed.
func CheckTimes(times ...float64) error {
	for _, t := range times {
		if !(math.Abs(t) <= longestTime) {
			return fmt.Errorf("the time of a walk must be finite and at most %g in size, not %v", longestTime, t)
		}
	}
	return nil
}
