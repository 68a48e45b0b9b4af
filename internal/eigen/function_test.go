package eigen

import (
	"errors"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testmat"
)

func TestFunctionsMatchTheDefinition(t *testing.T) {
	sizes := [][2]int{{1, 1}, {7, 2}, {10, slabRows + 1}, {37, 3}, {slabRows + 9, 1}}
	if testing.Short() {
		sizes = sizes[:4]
	}
	for _, size := range sizes {
		for _, isComplex := range []bool{false, true} {
			n, count, rng := size[0], size[1], seeded(size[0])
			system := decompose(t, newSolver(t, simd.Best(), 1), testmat.Random(rng, n, isComplex))
			weights, states := testmat.States(rng, 1, n).RawCMatrix().Data, testmat.States(rng, count, n)
			v := testmat.Matrix(n, n, func(i, k int) complex128 { return system.Vectors.At(k, i) })
			want := testmat.Product(testmat.Matrix(n, n, func(i, k int) complex128 { return v.At(i, k) * weights[k] }), v.H())
			for _, tier := range simd.Available() {
				s, matrix, applied := newSolver(t, tier, 2), mat.NewCDense(n, n, nil), mat.NewCDense(count, n, nil)
				if err := errors.Join(
					s.Matrix(matrix.RawCMatrix().Data, system, weights),
					s.Apply(applied.RawCMatrix().Data, system, weights, states.RawCMatrix()),
					testmat.Near(matrix, want, 1e-14),
					testmat.Near(applied, testmat.Product(states, want.T()), 1e-14),
				); err != nil {
					t.Errorf("%v, order %d, complex %t: %v", tier, n, isComplex, err)
				}
			}
		}
	}
}

func TestDeferredSystemsApplyAlike(t *testing.T) {
	for _, n := range []int{1, 2, 3, 16, 45} {
		for _, isComplex := range []bool{false, true} {
			rng := seeded(n)
			h, weights, states := testmat.Random(rng, n, isComplex), testmat.States(rng, 1, n), testmat.States(rng, 3, n)
			for _, tier := range simd.Available() {
				s := newSolver(t, tier, 1)
				s.blocking = blockings["all blocked"]
				apply := func(deferred bool) *mat.CDense {
					system, result := newSystem(h), mat.NewCDense(3, n, nil)
					system.Deferred = deferred
					if err := errors.Join(
						s.Decompose(system, h),
						s.Apply(result.RawCMatrix().Data, system, weights.RawCMatrix().Data, states.RawCMatrix()),
					); err != nil {
						t.Fatal(err)
					}
					return result
				}
				if err := testmat.Near(apply(true), apply(false), 1e-14); err != nil {
					t.Errorf("%v, order %d, complex %t: %v", tier, n, isComplex, err)
				}
			}
		}
	}
}

func TestSeriesAgreesWithEigenvectors(t *testing.T) {
	const n = 27
	cases := slices.DeleteFunc(testmat.Hard(seeded(1), n), func(c testmat.Case) bool { return c.H.Real == nil })
	cases = append(cases, testmat.Case{Name: "order 70", H: testmat.Random(seeded(2), 70, false)})
	for _, tier := range simd.Available() {
		s, bySeries := newSolver(t, tier, 2), 0
		for index, c := range cases {
			if testing.Short() && index%5 != 0 {
				continue
			}
			s.blocking = blockings[[]string{"tuned", "all blocked"}[index/5%2]]
			n, system := c.H.Order(), decompose(t, s, c.H)
			norm := max(-system.Values[0], system.Values[n-1], 1e-300)
			for _, reach := range []float64{0, 1e-9, 1, -4.2, 13, 100} {
				got, want, weights := mat.NewCDense(n, n, nil), mat.NewCDense(n, n, nil), make([]complex128, n)
				done, err := s.Propagate(got.RawCMatrix().Data, newSystem(c.H), c.H, reach/norm)
				if err != nil {
					t.Fatal(err)
				}
				if !done {
					continue
				}
				bySeries++
				for k, value := range system.Values {
					weights[k] = backend.Phase(reach / norm)(value)
				}
				if err := errors.Join(
					s.Matrix(want.RawCMatrix().Data, system, weights),
					testmat.Near(got, want, testmat.Tolerance(n)*max(1, reach/10)),
					testmat.Near(testmat.Product(got, got.H()), testmat.Identity(n), testmat.Tolerance(n)/4),
				); err != nil {
					t.Errorf("%v, %s, ‖H‖t = %v: %v", tier, c.Name, reach, err)
				}
			}
		}
		if bySeries < len(cases)/2 {
			t.Errorf("%v: only %d results came from the series", tier, bySeries)
		}
	}
}
