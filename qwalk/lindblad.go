package qwalk

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// LindbladOptions configure a quantum stochastic walk.
type LindbladOptions struct {
	// Omega is ω, from 0 for the continuous-time quantum walk to 1 for the
	// classical one.
	Omega float64

	// Coherent gives H and γ. Its solver and tolerance play no part.
	Coherent ContinuousOptions

	// Sinks maps a vertex to the rate at which it loses probability. What has
	// left, 1 − [State.TotalProbability], is the transport efficiency.
	Sinks map[int]float64
}

// NewLindblad returns the quantum stochastic walk on g,
//
//	ρ′ = −i(1 − ω)[H, ρ] + ω·Σ (LρLᴴ − ½{LᴴL, ρ}),
//
// with one L = √(|γ|·W[u,v])·|v⟩⟨u| for each arc. Its state is n×n, so it suits
// small graphs.
func NewLindblad(g *graph.Graph, options LindbladOptions) (*Walk, error) {
	d, err := adjacency(g)
	if err != nil {
		return nil, err
	}
	if !(options.Omega >= 0 && options.Omega <= 1) {
		return nil, fmt.Errorf("omega is %v: it must be from 0 (coherent) to 1 (classical)", options.Omega)
	}
	if options.Omega > 0 {
		if err := checkRates(g); err != nil {
			return nil, err
		}
	}
	// The start, the state and two terms of its series.
	if err := memory.Fits(4*16*float64(d.N)*float64(d.N), "the density matrix of %d vertices", d.N); err != nil {
		return nil, err
	}
	l := &lindblad{graph: d, jump: options.Omega * math.Abs(cmp.Or(options.Coherent.Gamma, 1)), coherent: 1 - options.Omega}
	if l.h, err = sparseHamiltonian(g, options.Coherent); err != nil {
		return nil, err
	}
	for u := range d.N {
		l.loss = append(l.loss, l.jump*strength(&d.Out, u))
	}
	for v, rate := range options.Sinks {
		if err := checkVertices("sink", []int{v}, d.N); err != nil {
			return nil, err
		}
		if rate < 0 || !finite(rate) {
			return nil, fmt.Errorf("the sink at vertex %s has rate %v: it must be finite and not negative", g.Name(v), rate)
		}
		l.loss[v] += rate
	}
	return &Walk{space: densitySpace{vertexSpace(d.N)}, dynamics: l, backend: orDefault(options.Coherent.Backend)}, nil
}

type lindblad struct {
	graph    *csr.Data
	h        backend.Sparse
	coherent float64   // 1 − ω
	jump     float64   // ω·|γ|
	loss     []float64 // the total rate out of each vertex
}

func (l *lindblad) run(ctx context.Context, start *State, times Times, visit visitor) error {
	spectrum, err := chebyshev.Bounds(ctx, l.h, times.travel())
	if err != nil {
		return err
	}
	return runForwards(ctx, generator{apply: l.apply, norm: l.norm(spectrum)}.exponential(len(start.values)), start, times, visit)
}

// norm bounds the generator. In the trace norm, a commutator is at most the width
// of the spectrum, and the losses and the gains are each at most the largest rate.
func (l *lindblad) norm(spectrum chebyshev.Interval) float64 {
	return 2*l.coherent*spectrum.Radius() + 2*slices.Max(l.loss)
}

// apply writes ρ′ = K + Kᴴ + gains, where K = (−i(1 − ω)H − loss/2)·ρ.
func (l *lindblad) apply(dst, rho []complex128) {
	n, h, in := l.graph.N, l.h, &l.graph.In
	factor := complex(0, -l.coherent)
	for u := range n {
		own := complex(-l.loss[u]/2, 0)
		if h.Diagonal != nil {
			own += scaled(h.Diagonal[u], factor)
		}
		k := cmplxs.ScaleTo(dst[u*n:][:n], own, rho[u*n:][:n])
		for entry := h.Offsets[u]; entry < h.Offsets[u+1]; entry++ {
			cmplxs.AddScaled(k, scaled(h.Scale, factor)*h.Value(entry), rho[int(h.Columns[entry])*n:][:n])
		}
	}
	for u := range n {
		for v := u; v < n; v++ {
			sum := dst[u*n+v] + cmplx.Conj(dst[v*n+u])
			dst[u*n+v], dst[v*n+u] = sum, cmplx.Conj(sum)
		}
		// Rounding can leave an imaginary part on the diagonal of ρ. K + Kᴴ would
		// never drain it, so it must not be passed on either, or it grows without bound.
		for arc := in.Offsets[u]; arc < in.Offsets[u+1]; arc++ {
			dst[u*n+u] += complex(l.jump*in.Weight(arc)*real(rho[int(in.Heads[arc])*(n+1)]), 0)
		}
	}
}
