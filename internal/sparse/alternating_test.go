package sparse

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
)

func TestAlternatingSumAgreesWithThePlainOne(t *testing.T) {
	const rows, stride = 21, 48
	rng := rand.New(rand.NewPCG(31, 31))
	series := testkit.Must(chebyshev.Exp(chebyshev.Interval{Low: -1, High: 6}, []float64{0, 1e-9, 0.3, -2, 2.5, 7}, 1e-14))
	for _, c := range series.Coefficients {
		a := asAlternating(c)
		if a == nil {
			t.Fatalf("a propagator's series does not alternate: %v", c)
		}
		vectors, before := make([]float64, len(c)*stride), make([]complex128, rows)
		for i := range vectors {
			vectors[i], before[i%rows] = rng.NormFloat64(), complex(rng.NormFloat64(), 1)
		}
		for _, tier := range simd.Available() {
			for _, add := range []bool{false, true} {
				got, want := slices.Clone(before), slices.Clone(before)
				selectKernels(tier, unitField, 2).alternate(got, a.unit, a.weights, vectors, stride, add)
				sumPortable(want, c, vectors, stride, 2, add)
				for i := range got {
					if !(cmplx.Abs(got[i]-want[i]) < 1e-14) {
						t.Fatalf("%v, %d terms: row %d is %v, want %v", tier, len(c), i, got[i], want[i])
					}
				}
			}
		}
	}
	for _, c := range [][]complex128{nil, {0, 0}, {1, 1}, {1, 1i, 1e-20i}} {
		if asAlternating(c) != nil {
			t.Errorf("%v is taken to alternate", c)
		}
	}
}
