package chebyshev_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/internal/testmat"
)

var unit = chebyshev.Interval{Low: -1, High: 1}

func coefficients(x, tolerance float64) []complex128 {
	return testkit.Must(chebyshev.Exp(unit, []float64{x}, tolerance)).Coefficients[0]
}

func TestCoefficientsAreBesselFunctions(t *testing.T) {
	for _, x := range []float64{1e-200, 1e-9, 0.3, 2.4, -17, 80, 10_000} {
		c := coefficients(x, 1e-16)
		for k := 0; k < len(c); k += 1 + len(c)/50 {
			want := complex(min(float64(k+1), 2)*math.Jn(k, x), 0) * [...]complex128{1, -1i, -1, 1i}[k%4]
			if !(cmplx.Abs(c[k]-want) < 1e-14) {
				t.Errorf("x = %v: coefficient %d is %v, want %v", x, k, c[k], want)
			}
		}
	}
}

// At 1, ½, 0, −½ and −1 the polynomials take exact values with period 12, so
// the sum can be checked at any length.
func TestSeriesSumsToThePhase(t *testing.T) {
	const zeroOfJ0 = 2.404825557695773
	arguments := []float64{0, 5e-324, 1e-18, 0.01, 1, zeroOfJ0, -33.3, 1e4, -1e5}
	if !testing.Short() {
		arguments = append(arguments, chebyshev.MaxArgument)
	}
	for _, x := range arguments {
		for _, tolerance := range []float64{1e-3, 1e-15} {
			c := coefficients(x, tolerance)
			for _, y := range []float64{1, 0.5, 0, -0.5, -1} {
				var sum complex128
				for k, now, before := 0, 1.0, y; k < len(c); k, now, before = k+1, 2*y*now-before, now {
					sum += c[k] * complex(now, 0)
				}
				if miss := cmplx.Abs(sum - cmplx.Rect(1, -x*y)); !(miss <= tolerance+2e-15*(1+math.Sqrt(math.Abs(x)))) {
					t.Errorf("x = %v, y = %v, tolerance %v: the sum is off by %v", x, y, tolerance, miss)
				}
			}
		}
	}
}

func TestTruncationIsSafeAndTight(t *testing.T) {
	tail := func(x float64, from int) (sum float64) {
		for k := from; k < from+200; k++ {
			sum += 2 * math.Abs(math.Jn(k, x))
		}
		return sum
	}
	for _, x := range []float64{0.001, 0.7, 12, 80, 900} {
		for _, tolerance := range []float64{1e-2, 1e-8, 1e-15, 1e-40} {
			used, promised := len(coefficients(x, tolerance)), chebyshev.Terms(x, tolerance)
			if tail(x, used) > tolerance || used > 1 && tail(x, used-1) < 0.99*tolerance || promised < used || promised > used+8+used/50 {
				t.Errorf("x = %v, tolerance %v: %d terms leave %v; Terms gives %d", x, tolerance, used, tail(x, used), promised)
			}
		}
	}
}

func TestSpectrumOfOnePoint(t *testing.T) {
	series := testkit.Must(chebyshev.Exp(chebyshev.Interval{Low: 3, High: 3}, []float64{2}, 1e-15))
	if c := series.Coefficients[0]; len(c) != 1 || cmplx.Abs(c[0]-cmplx.Rect(1, -6)) > 1e-15 || series.Radius <= 0 {
		t.Errorf("got %v", series)
	}
}

func TestBadExpansionsAreRefused(t *testing.T) {
	for _, bad := range [][2]float64{{math.NaN(), 1e-9}, {math.Inf(-1), 1e-9}, {2 * chebyshev.MaxArgument, 1e-9}, {1, 0}, {1, math.NaN()}, {1, 1e-320}} {
		if _, err := chebyshev.Exp(unit, []float64{bad[0]}, bad[1]); err == nil {
			t.Errorf("time %v with tolerance %v was accepted", bad[0], bad[1])
		}
	}
}

func spectrum(t *testing.T, h backend.Sparse) chebyshev.Interval {
	values := testkit.Must(cpu.Default().Decompose(t.Context(), []backend.Hermitian{testmat.Dense(h)})).Values()[0]
	return chebyshev.Interval{Low: values[0], High: values[len(values)-1]}
}

func TestBoundsHoldTheSpectrum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		n := 1 + rng.IntN(16)
		h := testmat.Sparse(rng, n, testmat.RandomEdges(rng, n, rng.IntN(3*n)), testmat.Values(trial%3))
		size := []float64{1, 1e-100, 1e100}[rng.IntN(3)]
		h.Scale = size * rng.NormFloat64()
		for range n * (trial % 2) {
			h.Diagonal = append(h.Diagonal, size*(5+rng.NormFloat64()))
		}
		truth := spectrum(t, h)
		for _, horizon := range []float64{0, 50 / size, -1e9 / size} {
			if got := testkit.Must(chebyshev.Bounds(t.Context(), h, horizon)); !(got.Low <= truth.Low+1e-13*size && got.High >= truth.High-1e-13*size) {
				t.Fatalf("trial %d: %v does not hold %v", trial, got, truth)
			}
		}
	}
}

func TestBoundsNarrowOnIrregularGraphs(t *testing.T) {
	const n = 60
	rng := rand.New(rand.NewPCG(2, 2))
	var star, tree [][2]int
	for v := 1; v < n; v++ {
		star, tree = append(star, [2]int{0, v}), append(tree, [2]int{rng.IntN(1 + v/4), v})
	}
	for _, edges := range [][][2]int{star, tree} {
		adjacency := testmat.Sparse(rng, n, edges, testmat.Ones)
		laplacian := adjacency
		laplacian.Scale = -1
		for v := range n {
			laplacian.Diagonal = append(laplacian.Diagonal, float64(adjacency.Offsets[v+1]-adjacency.Offsets[v]))
		}
		for _, h := range []backend.Sparse{adjacency, laplacian} {
			if got, truth := testkit.Must(chebyshev.Bounds(t.Context(), h, 1000)), spectrum(t, h); got.Radius() > 1.05*truth.Radius() {
				t.Errorf("got %v for the spectrum %v", got, truth)
			}
		}
	}
}

func TestBoundsFail(t *testing.T) {
	h := backend.Sparse{Offsets: []int{0, 1, 2}, Columns: []int32{1, 0}, Real: []float64{1e300, 1e300}, Scale: 1}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := chebyshev.Bounds(ended, h, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancellation", err)
	}
	h.Scale = 1e300
	if got, err := chebyshev.Bounds(t.Context(), h, 1); err == nil {
		t.Errorf("got %v for a norm that overflows", got)
	}
}
