package qwalk

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/memory"
)

const (
	// averagingRate is s/‖𝓛‖. A smaller one settles in fewer rounds, but each
	// round has a rounding error of about ε‖𝓛‖/s.
	averagingRate   = 1e-4
	averagingRounds = 5000
	settled         = 1e-11 // the change in one round at which to stop
)

var errUnsettled = errors.New("the Lindblad walk has not settled, as its slowest rate or frequency is too far below its fastest: " +
	"average it over a grid of times")

// limit projects ρ on the kernel of the generator 𝓛, which is what averaging
// over all time does. The average with the weight s·exp(−st) is s(s − 𝓛)⁻¹. It
// keeps the kernel and shrinks every part that decays or oscillates, so it is
// repeated until nothing changes. The steady state need not be unique.
func (l *lindblad) limit(ctx context.Context, _ *Walk) (limit, error) {
	n := l.graph.N
	if err := memory.Fits(8*math.Pow(float64(n), 4), "the limit of a Lindblad walk on %d vertices", n); err != nil {
		return nil, err
	}
	spectrum, err := chebyshev.Bounds(ctx, l.h, 0)
	if err != nil {
		return nil, err
	}
	rows, err := l.averagingSystem(ctx, averagingRate*l.norm(spectrum))
	if err != nil {
		return nil, err
	}
	system, err := factorize(ctx, rows)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, start *State) ([]float64, error) {
		x, next := make([]float64, n*n), make([]float64, n*n)
		for i, z := range start.values {
			x[i] = real(z) + imag(z)
		}
		for range averagingRounds {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			system.solve(next, x)
			if x, next = next, x; floats.Distance(x, next, math.Inf(1)) <= settled {
				p := make([]float64, n)
				for v := range p {
					if x[v*n+v] > settled { // less is what remains of a part that decays
						p[v] = x[v*n+v]
					}
				}
				return p, nil
			}
		}
		return nil, errUnsettled
	}, nil
}

// averagingSystem returns the rows of I − 𝓛/s. It acts on Re ρ + Im ρ, a real
// matrix that determines the Hermitian ρ.
func (l *lindblad) averagingSystem(ctx context.Context, s float64) ([][]float64, error) {
	n := l.graph.N
	rows, entries := make([][]float64, n*n), make([]float64, n*n*n*n)
	for i := range rows {
		rows[i] = entries[i*n*n:][:n*n]
	}
	rho, change := make([]complex128, n*n), make([]complex128, n*n)
	for j := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if rows[j][j] = 1; s == 0 {
			continue // nothing moves
		}
		clear(rho)
		rho[j] += complex(0.5, 0.5)
		rho[j%n*n+j/n] += complex(0.5, -0.5)
		l.apply(change, rho)
		for i, z := range change {
			if z != 0 {
				rows[i][j] -= (real(z) + imag(z)) / s
			}
		}
	}
	return rows, nil
}

// factors is an LU decomposition with partial pivoting. Unlike gonum's it can be
// interrupted, and passes over the zeros outside a band, which are most of the
// generator of a lattice.
type factors struct {
	rows       [][]float64 // L below the diagonal, and U on and above it
	source     []int       // where each row was at first
	first, end []int       // each row is zero outside these columns
}

// factorize overwrites the rows of a matrix that is not singular.
func factorize(ctx context.Context, rows [][]float64) (*factors, error) {
	n := len(rows)
	f := &factors{rows, make([]int, n), make([]int, n), make([]int, n)}
	for i := range f.source {
		f.source[i] = i
	}
	for k := range rows {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pivot := k
		for i := k + 1; i < n; i++ {
			if math.Abs(rows[i][k]) > math.Abs(rows[pivot][k]) {
				pivot = i
			}
		}
		rows[k], rows[pivot] = rows[pivot], rows[k]
		f.source[k], f.source[pivot] = f.source[pivot], f.source[k]

		end := n
		for rows[k][end-1] == 0 && end > k+1 {
			end--
		}
		f.first[k], f.end[k] = max(0, slices.IndexFunc(rows[k], func(x float64) bool { return x != 0 })), end
		for _, below := range rows[k+1:] {
			if below[k] != 0 {
				below[k] /= rows[k][k]
				floats.AddScaled(below[k+1:end], -below[k], rows[k][k+1:end])
			}
		}
	}
	return f, nil
}

// solve writes the solution for the right side b to x.
func (f *factors) solve(x, b []float64) {
	for i, row := range f.rows {
		x[i] = b[f.source[i]] - floats.Dot(row[f.first[i]:i], x[f.first[i]:i])
	}
	for i, row := range slices.Backward(f.rows) {
		x[i] = (x[i] - floats.Dot(row[i+1:f.end[i]], x[i+1:f.end[i]])) / row[i]
	}
}
