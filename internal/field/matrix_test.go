package field

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/internal/simd"
)

// fillings returns random elements, and then each extreme one repeated.
func fillings(rng *rand.Rand, n int) [][]uint64 {
	all := [][]uint64{elements(rng, n)}
	for _, v := range extremes {
		all = append(all, slices.Repeat([]uint64{v}, n))
	}
	return all
}

func TestVectorKernelsAgreeWithBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{0, 1, 3, 4, 7, 8, 9, 17, 31, 64, 65, 203} {
		for _, x := range fillings(rng, n) {
			for _, y := range fillings(rng, n+1) {
				a, sum, want := y[n], new(big.Int), slices.Clone(y)
				for i := range x {
					z := new(big.Int)
					sum.Add(sum, z.Mul(toBig(x[i]), toBig(y[i])))
					want[i] = fromBig(z.Add(z.Mul(toBig(a), toBig(x[i])), toBig(y[i])))
				}
				for _, tier := range simd.Available() {
					if got := Dot(tier, x, y); got != fromBig(sum) {
						t.Fatalf("%v: Dot(%v, %v) = %d, want %d", tier, x, y, got, sum)
					}
					got := slices.Clone(y)
					if Axpy(tier, got, got, a, x); !slices.Equal(got, want) {
						t.Fatalf("%v: %v + %d·%v = %v, want %v", tier, y, a, x, got, want)
					}
				}
			}
		}
	}
}

// plainMulAdd is the definition of MulAdd.
func plainMulAdd(c, a, b Matrix) {
	for i := range c.Rows {
		row := c.Row(i)
		for k, v := range a.Row(i) {
			for j, w := range b.Row(k) {
				row[j] = Add(row[j], Mul(v, w))
			}
		}
	}
}

func checkMulAdd(t *testing.T, rng *rand.Rand, a, b Matrix) {
	t.Helper()
	// c lies inside a larger matrix, whose border must not change.
	start := elements(rng, (a.Rows+2)*(b.Cols+3))
	inner := func(data []uint64) Matrix { return View(a.Rows+2, b.Cols+3, data).Block(1, 1, a.Rows, b.Cols) }
	want := slices.Clone(start)
	plainMulAdd(inner(want), a, b)
	for _, tier := range simd.Available() {
		for _, threads := range []int{1, 3} {
			got := slices.Clone(start)
			if err := MulAdd(t.Context(), tier, threads, inner(got), a, b); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%v, %d threads: wrong %d×%d×%d product (error %v)", tier, threads, a.Rows, a.Cols, b.Cols, err)
			}
		}
	}
}

func TestMulAddAgreesWithDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	shapes := [][3]int{{0, 3, 3}, {3, 0, 3}, {3, 3, 0}, {1, 1, 1}, {9, 600, 17}, {200, 90, 150}, {11, 20, 1100}}
	for range 60 {
		shapes = append(shapes, [3]int{1 + rng.IntN(40), 1 + rng.IntN(40), 1 + rng.IntN(40)})
	}
	for _, s := range shapes {
		m, k, n := s[0], s[1], s[2]
		checkMulAdd(t, rng, View(m, k, elements(rng, m*k)), View(k, n, elements(rng, k*n)))
	}
}

func TestMulAddDoesNotOverflow(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	const m, k, n = 4, 136, 16
	for _, a := range fillings(rng, m*k) {
		for _, b := range fillings(rng, k*n) {
			checkMulAdd(t, rng, View(m, k, a), View(k, n, b))
		}
	}
}

func TestInvert(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, n := range []int{0, 1, 2, 3, 5, 8, 10, 16, 17, 24, 33, 64, 101, 190} {
		// A sparse matrix around a permutation makes nearly every pivot move.
		dense, sparse, identity := make([]uint64, n*n), make([]uint64, n*n), make([]uint64, n*n)
		for i := range dense {
			dense[i] = Random(rng)
		}
		for i, j := range rng.Perm(n) {
			sparse[i*n+j], sparse[i*n+rng.IntN(n)], identity[i*n+i] = Random(rng), Random(rng), 1
		}
		for _, a := range [][]uint64{dense, sparse} {
			for _, tier := range simd.Available() {
				inverse, product := slices.Clone(a), make([]uint64, n*n)
				err := Invert(t.Context(), tier, 1+n%3, inverse, n)
				plainMulAdd(View(n, n, product), View(n, n, a), View(n, n, inverse))
				if err != nil || !slices.Equal(product, identity) {
					t.Fatalf("%v, n = %d: A·A⁻¹ is not I (error %v)", tier, n, err)
				}
			}
		}
	}
}

func TestInvertReportsSingularMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for _, n := range []int{1, 2, 10, 70} {
		for _, rank := range []int{0, n / 2, n - 1} {
			a := make([]uint64, n*n)
			plainMulAdd(View(n, n, a), View(n, rank, elements(rng, n*rank)), View(rank, n, elements(rng, n*rank)))
			if err := Invert(t.Context(), simd.Best(), 1, a, n); !errors.Is(err, ErrSingular) {
				t.Errorf("n = %d, rank %d: got %v", n, rank, err)
			}
		}
	}
}

func TestInvertStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	const n = 200
	a := elements(rand.New(rand.NewPCG(8, 8)), n*n)
	if err := Invert(ctx, simd.Best(), 2, a, n); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestDetOfKnownFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for _, n := range []int{0, 1, 2, 7, 32, 33, 100, 150} {
		// A = L·U with a unit L, whose rows are then exchanged. A sparse L makes pivots move.
		lower, upper, a := View(n, n, make([]uint64, n*n)), View(n, n, make([]uint64, n*n)), make([]uint64, n*n)
		want := uint64(1)
		for i := range n {
			copy(upper.Row(i)[i:], elements(rng, n-i))
			lower.Row(i)[rng.IntN(i+1)] = Random(rng)
			lower.Row(i)[i], upper.Row(i)[i] = 1, Random(rng)
			want = Mul(want, upper.Row(i)[i])
		}
		plainMulAdd(View(n, n, a), lower, upper)
		for i := range n {
			if k := rng.IntN(n); k != i {
				View(n, n, a).swapRows(i, k)
				want = Neg(want)
			}
		}
		for _, tier := range simd.Available() {
			if got, err := Det(t.Context(), tier, 2, slices.Clone(a), n); got != want || err != nil {
				t.Errorf("%v, n = %d: got %d (error %v), want %d", tier, n, got, err, want)
			}
		}
		if n > 1 {
			copy(a[:n], a[(n-1)*n:])
			if got, err := Det(t.Context(), simd.Best(), 1, a, n); got != 0 || err != nil {
				t.Errorf("n = %d, two equal rows: got %d (error %v)", n, got, err)
			}
		}
	}
}

func TestBundleKernelsAgreeWithScalars(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for _, count := range []int{0, 1, 2, 9, 40} {
		for _, values := range fillings(rng, 16*41) {
			pairs, at := make([]Pair, 41), rng.Perm(41)[:count]
			for i := range pairs {
				pairs[i] = Pair{Bundle(values[16*i:]), Bundle(values[16*i+8:])}
			}
			from, after := pairs[40], slices.Clone(pairs)
			var want [3]Bundle
			for _, i := range at {
				for lane := range want[0] {
					x, y := pairs[i][0][lane], pairs[i][1][lane]
					for k, term := range []uint64{x, y, Mul(x, y)} {
						want[k][lane] = Add(want[k][lane], term)
					}
					after[i][0][lane], after[i][1][lane] = Sub(from[0][lane], x), Sub(from[1][lane], y)
				}
			}
			for _, tier := range simd.Available() {
				sums, got := [3]Bundle{{1}, {2}, {3}}, slices.Clone(pairs)
				Moments(tier, &sums, got, at)
				if SubtractFrom(tier, &from, got, at); sums != want || !slices.Equal(got, after) {
					t.Fatalf("%v is wrong on %d pairs", tier, count)
				}
			}
		}
	}
}
