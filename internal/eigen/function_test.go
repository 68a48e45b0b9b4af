package eigen

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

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
					system, result := NewSystem(h), mat.NewCDense(3, n, nil)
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
