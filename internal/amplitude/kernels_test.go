package amplitude

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/internal/simd"
)

func randomVector(rng *rand.Rand, n int) []complex128 {
	v := make([]complex128, n)
	for i := range v {
		v[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	return v
}

func TestCombineOnEveryTier(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, tier := range simd.Available() {
		for n := range 45 {
			base, coefficients := randomVector(rng, n), randomVector(rng, n%6)
			want := append(slices.Clone(base), 7) // the last entry is a guard
			var vectors [][]complex128
			for _, c := range coefficients {
				vectors = append(vectors, randomVector(rng, n))
				for i, x := range vectors[len(vectors)-1] {
					want[i] += c * x
				}
			}
			got := append(slices.Clone(base), 7)
			Combine(tier, got[:n], got, coefficients, vectors)
			for i := range want {
				if !(cmplx.Abs(got[i]-want[i]) < 1e-13) {
					t.Fatalf("%v, length %d: entry %d is %v, want %v", tier, n, i, got[i], want[i])
				}
			}
		}
	}
}

func TestDigestOnEveryTier(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, tier := range simd.Available() {
		for n := range 45 {
			a := randomVector(rng, n)
			want, wantNorm := Digest(simd.Portable, a, 1.7)
			rng.Shuffle(n, func(i, j int) { a[i], a[j] = a[j], a[i] })
			got, gotNorm := Digest(tier, a, 1.7)
			if !(math.Abs(got-want) < 1e-13 && math.Abs(gotNorm-wantNorm) < 1e-12) {
				t.Fatalf("%v, length %d: got %v and %v, want %v and %v", tier, n, got, gotNorm, want, wantNorm)
			}
		}
	}
}

func TestDigestSeesMoreThanLowMoments(t *testing.T) {
	// These have the same sums of first, second and third powers.
	a, _ := Digest(simd.Portable, []complex128{0, 4, 7, 11}, 0.2)
	b, _ := Digest(simd.Portable, []complex128{1, 2, 9, 10}, 0.2)
	if math.Abs(a-b) < 1e-3 {
		t.Errorf("digests %v and %v are too close", a, b)
	}
}
