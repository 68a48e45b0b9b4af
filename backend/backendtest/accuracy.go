package backendtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/testmat"
)

func checkEmptyBatch(ctx context.Context, b backend.Backend) error {
	return newProblem(nil, 1).check(ctx, b)
}

func checkOrdersZeroAndOne(ctx context.Context, b backend.Backend) error {
	batch := []backend.Hermitian{
		{},
		{Real: &mat.SymDense{}},
		{Complex: &mat.CDense{}},
		{Real: mat.NewSymDense(1, []float64{0})},
		{Real: mat.NewSymDense(1, []float64{-2.5})},
		{Complex: mat.NewCDense(1, 1, []complex128{3})},
	}
	for i := range batch {
		if err := newProblem(batch[i:i+1], 0.7).check(ctx, b); err != nil {
			return fmt.Errorf("case %d alone: %w", i, err)
		}
	}
	return newProblem(batch, 0.7).check(ctx, b)
}

func checkMixedBatch(ctx context.Context, b backend.Backend) error {
	rng := seeded(1)
	var batch []backend.Hermitian
	for _, n := range []int{5, 0, 33, 2, 1, 16, 3, 5, 45, 8, 17} {
		batch = append(batch, testmat.Random(rng, n, false), testmat.Random(rng, n, true))
	}
	p := newProblem(batch, -0.6)
	p.states[0] = &mat.CDense{}
	p.states[4] = testmat.States(rng, 41, 33)
	p.states[5] = testmat.States(rng, 41, 33)
	return p.check(ctx, b)
}

// checkUniformBatch reaches the paths that solve matrices of one order together.
func checkUniformBatch(ctx context.Context, b backend.Backend) error {
	rng := seeded(2)
	for _, isComplex := range []bool{false, true} {
		batch := make([]backend.Hermitian, 37)
		for i := range batch {
			batch[i] = testmat.Random(rng, 9, isComplex)
		}
		if err := newProblem(batch, 1.3).check(ctx, b); err != nil {
			return err
		}
	}
	return nil
}

func hypercube(dimension int) backend.Hermitian {
	return testmat.Graph(1<<dimension, func(i, j int) bool { return bits.OnesCount(uint(i^j)) == 1 })
}

func complete(n int) backend.Hermitian {
	return testmat.Graph(n, func(_, _ int) bool { return true })
}

func checkDegenerateSpectra(ctx context.Context, b backend.Backend) error {
	rng := seeded(3)
	for _, c := range []struct {
		name     string
		h        backend.Hermitian
		spectrum map[float64]int // multiplicities
	}{
		{"complete graph", complete(20), map[float64]int{-1: 19, 19: 1}},
		{"rook graph", testmat.Rook(6), map[float64]int{-2: 25, 4: 10, 10: 1}},
		{"hypercube", hypercube(5), map[float64]int{-5: 1, -3: 5, -1: 10, 1: 10, 3: 5, 5: 1}},
	} {
		var want []float64
		for value, multiplicity := range c.spectrum {
			want = append(want, slices.Repeat([]float64{value}, multiplicity)...)
		}
		slices.Sort(want)
		p := newProblem([]backend.Hermitian{c.h, testmat.Phased(rng, c.h)}, 0.9)
		got, err := p.solve(ctx, b)
		if err == nil {
			err = p.verify(got)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
		tolerance := testmat.Tolerance(len(want)) * slices.Max(want)
		for _, values := range got.values {
			if !slices.EqualFunc(values, want, func(x, y float64) bool { return math.Abs(x-y) <= tolerance }) {
				return fmt.Errorf("%s: the eigenvalues are %v, want %v", c.name, values, want)
			}
		}
	}
	return nil
}

func checkHardMatrices(ctx context.Context, b backend.Backend) error {
	for _, n := range []int{2, 7, 43} {
		cases := testmat.Hard(seeded(4), n)
		batch := make([]backend.Hermitian, len(cases))
		for i, c := range cases {
			batch[i] = c.H
		}
		err := withSpectra(ctx, b, batch, func(s backend.Spectra) error {
			vectors, err := s.Vectors(ctx)
			if err != nil {
				return err
			}
			for i, values := range s.Values() {
				if err := testmat.Verify(batch[i], values, vectors[i]); err != nil {
					return fmt.Errorf("%s: %w", cases[i].Name, err)
				}
			}
			return nil
		})
		if err != nil {
			return fmt.Errorf("order %d: %w", n, err)
		}
	}
	return nil
}

// checkKnownWalks compares amplitudes, since probabilities hide the sign of time.
func checkKnownWalks(ctx context.Context, b backend.Backend) error {
	const t = 1.7
	cube := testmat.Matrix(16, 16, func(i, j int) complex128 {
		amplitude := complex(1, 0)
		for bit := range 4 {
			if (i^j)>>bit&1 == 0 {
				amplitude *= complex(math.Cos(t), 0)
			} else {
				amplitude *= complex(0, -math.Sin(t))
			}
		}
		return amplitude
	})
	if err := wantPropagator(ctx, b, hypercube(4), t, cube, 1e-13); err != nil {
		return fmt.Errorf("hypercube: %w", err)
	}

	// A ring with a flux has plane waves for eigenvectors.
	const n, flux = 101, 0.4
	ring := testmat.Hermitian(n, func(i, j int) complex128 {
		return map[int]complex128{1: cmplx.Rect(1, flux), n - 1: cmplx.Rect(1, -flux)}[j-i]
	})
	var byOffset [n]complex128
	for offset := range n {
		for k := range n {
			momentum := 2 * math.Pi * float64(k) / n
			byOffset[offset] += cmplx.Rect(1.0/n, momentum*float64(offset)-2*t*math.Cos(momentum+flux))
		}
	}
	want := testmat.Matrix(n, n, func(i, j int) complex128 { return byOffset[(i-j+n)%n] })
	if err := wantPropagator(ctx, b, ring, t, want, 1e-12); err != nil {
		return fmt.Errorf("ring with a flux: %w", err)
	}
	return wantPropagator(ctx, b, ring, 0, testmat.Identity(n), 1e-13)
}

// checkLargeTimes allows phases an error that grows with t, but not the norm.
func checkLargeTimes(ctx context.Context, b backend.Backend) error {
	const n = 12
	for _, t := range []float64{100, -1e4, 1e8} {
		want := testmat.Matrix(n, n, func(i, j int) complex128 {
			amplitude := (cmplx.Rect(1, -(n-1)*t) - cmplx.Rect(1, t)) / n
			if i == j {
				amplitude += cmplx.Rect(1, t)
			}
			return amplitude
		})
		if err := wantPropagator(ctx, b, complete(n), t, want, testmat.Tolerance(n)*n*math.Abs(t)); err != nil {
			return fmt.Errorf("t = %g: %w", t, err)
		}
	}
	rng := seeded(5)
	batch := []backend.Hermitian{complete(n), testmat.Random(rng, n, false), testmat.Random(rng, n, true)}
	for _, t := range []float64{1e3, 1e9, 1e18, -1e100} {
		propagators, err := b.Propagators(ctx, batch, t)
		if err != nil {
			return err
		}
		for _, u := range propagators {
			if err := testmat.Near(testmat.Product(u, u.H()), testmat.Identity(n), 2*testmat.Tolerance(n)); err != nil {
				return fmt.Errorf("t = %g: U·Uᴴ: %w", t, err)
			}
		}
	}
	return nil
}

// wantPropagator checks Propagators, and Evolve on each basis state.
func wantPropagator(ctx context.Context, b backend.Backend, h backend.Hermitian, t float64, want *mat.CDense, tolerance float64) error {
	batch, n := []backend.Hermitian{h}, h.Order()
	u, err := b.Propagators(ctx, batch, t)
	if err != nil {
		return err
	}
	evolved, err := b.Evolve(ctx, batch, t, []*mat.CDense{testmat.Identity(n)})
	if err != nil {
		return err
	}
	return errors.Join(
		within("Propagators", testmat.Near(u[0], want, tolerance)),
		within("Evolve", testmat.Near(evolved[0], testmat.Matrix(n, n, want.T().At), tolerance)))
}
