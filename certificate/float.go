package certificate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
)

// The floating-point route cannot hash: rounding would split equal values at a
// boundary. It reduces the moduli m of a propagator to a few smooth sums,
// Σ cos(ω·m + 1), each with a bound on its error, and separates graphs only
// where those intervals leave a gap.

// frequencies are the ω, in units of the inverse of a typical modulus.
var frequencies = [...]float64{1.7, 13, 101, 787, 6113}

const epsilon = 0x1p-52

// interval holds the true value of a sum.
type interval struct{ low, high float64 }

// reading is what the floating-point route keeps of a graph. The first
// interval is exact, and holds its order and whether it is directed.
type reading [1 + len(frequencies)]interval

func (p particles) floatCost(d *csr.Data) cost {
	// A is held once, and H, its eigenvectors, the solver's workspace and U about eight times.
	n, states := float64(d.N), p.states(d.N)
	return cost{bytes: 16*n*n + 8*8*realOrder(d, states)*states, work: 4 * math.Pow(realOrder(d, states), 2) * states}
}

// read evolves a batch of graphs of one order on the backend. first is the
// index of the first in the catalogue.
func (c *Certificate) read(ctx context.Context, graphs []*graph.Graph, first int) ([]reading, error) {
	n := graphs[0].Order()
	space, t := newFockSpace(c.particles, n), cmp.Or(c.options.Time, max(1, float64(n)/4)+0.137)
	size := float64(len(space.basis))
	batch, errorBounds := make([]backend.Hermitian, len(graphs)), make([]float64, len(graphs))
	for i, g := range graphs {
		a, norm := floatWalkMatrix(csr.Of(g))
		k := float64(c.particles.count)
		norm = k*norm + math.Abs(c.particles.interaction)*k*(k-1)/2
		// A backend's residual is within 50·size·ε. Summed over size² entries, the error grows by at most size.
		errorBounds[i] = 50 * size * epsilon * (1 + norm*t) * size
		if !(errorBounds[i]*frequencies[0]*math.Sqrt(size) < 1) {
			err := fmt.Errorf("rounding would swamp %v, with ‖H‖·t about %.2g: shorten the time, or use exact arithmetic", c, norm*t)
			return nil, &GraphError{first + i, err}
		}
		batch[i] = space.floatHamiltonian(ctx, a, g.Directed())
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	engine := c.options.Backend
	if engine == nil {
		engine = cpu.Default()
	}
	propagators, err := engine.Propagators(ctx, batch, t)
	if err != nil {
		return nil, err
	}
	readings := make([]reading, len(graphs))
	for i, u := range propagators {
		shape := float64(shapeOf(graphs[i]))
		readings[i][0] = interval{shape, shape}
		copy(readings[i][1:], sumModuli(ctx, u, errorBounds[i]))
	}
	return readings, ctx.Err()
}

// floatWalkMatrix returns A, row-major, and a bound on its norm.
func floatWalkMatrix(d *csr.Data) (a []complex128, norm float64) {
	a, rowSums := make([]complex128, d.N*d.N), make([]float64, d.N)
	for t := range terms(d) {
		x := t.weight * t.factor / 2
		a[t.from*d.N+t.to] += complex(x, x)
		a[t.to*d.N+t.from] += complex(x, -x)
		rowSums[t.from] += math.Sqrt2 * math.Abs(x)
		rowSums[t.to] += math.Sqrt2 * math.Abs(x)
		norm = max(norm, rowSums[t.from], rowSums[t.to])
	}
	return a, norm
}

// floatHamiltonian returns the particles' Hamiltonian in the orthonormal basis.
func (f *fockSpace) floatHamiltonian(ctx context.Context, a []complex128, isComplex bool) (h backend.Hermitian) {
	size := len(f.basis)
	if size == 0 {
		return h
	}
	add := func(i, j int, x complex128) { h.Real.SetSym(i, j, h.Real.At(i, j)+real(x)) }
	if isComplex {
		h.Complex = mat.NewCDense(size, size, nil)
		add = func(i, j int, x complex128) { h.Complex.Set(i, j, h.Complex.At(i, j)+x) }
	} else {
		h.Real = mat.NewSymDense(size, nil)
	}
	for hop := range f.hops(ctx) {
		factor := -math.Sqrt(float64(hop.before * hop.after))
		if hop.odd {
			factor = -factor
		}
		if hop.target <= hop.source { // backends read the upper triangle
			add(hop.target, hop.source, complex(factor, 0)*a[hop.v*f.n+hop.u])
		}
	}
	for i := range size {
		add(i, i, complex(f.interaction*float64(f.pairs(i)), 0))
	}
	return h
}

// sumModuli returns an interval for each frequency, given a bound on the sum of
// the errors of the entries of u.
func sumModuli(ctx context.Context, u *mat.CDense, errorBound float64) []interval {
	size, _ := u.Dims()
	unit := math.Sqrt(float64(size))
	var sums [len(frequencies)]float64
	for i := 0; i < size && ctx.Err() == nil; i++ {
		var row [len(frequencies)]float64
		for j := range size {
			m := unit * cmplx.Abs(u.At(i, j))
			for k, omega := range frequencies {
				row[k] += math.Cos(omega*m + 1)
			}
		}
		for k := range sums {
			sums[k] += row[k]
		}
	}
	intervals := make([]interval, len(sums))
	for k, sum := range sums {
		radius := frequencies[k]*unit*errorBound + 2*math.Pow(float64(size), 3)*epsilon
		intervals[k] = interval{sum - radius, sum + radius}
	}
	return intervals
}

// separate returns the groups that are left when the graphs are split at every
// gap between their intervals, again and again. It does not depend on their order.
func separate(readings []reading) (groups [][]int) {
	all := make([]int, len(readings))
	for i := range all {
		all[i] = i
	}
	for pending := [][]int{all}; len(all) > 0 && len(pending) > 0; {
		group := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		var parts [][]int
		for k := 0; k < len(reading{}) && len(parts) < 2; k++ {
			parts = splitAtGaps(readings, group, k)
		}
		if len(parts) == 1 {
			groups = append(groups, group)
		} else {
			pending = append(pending, parts...)
		}
	}
	return groups
}

func splitAtGaps(readings []reading, group []int, k int) (parts [][]int) {
	slices.SortFunc(group, func(a, b int) int { return cmp.Compare(readings[a][k].low, readings[b][k].low) })
	start, reach := 0, readings[group[0]][k].high
	for at, i := range group {
		if readings[i][k].low > reach {
			parts, start = append(parts, group[start:at]), at
		}
		reach = max(reach, readings[i][k].high)
	}
	return append(parts, group[start:])
}
