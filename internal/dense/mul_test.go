package dense

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

const guard = 7777

// window returns a random matrix in the middle of one full of the value around.
func window(rng *rand.Rand, rows, cols int, isComplex bool, around float64) (view, whole Matrix) {
	whole = New(rows+2, cols+3, isComplex)
	for i := range whole.Data {
		whole.Data[i] = around
	}
	view = whole.Slice(1, rng.IntN(3), rows, cols)
	for i := range rows {
		for j := range cols {
			view.Set(i, j, complex(rng.NormFloat64(), rng.NormFloat64()))
		}
	}
	return view, whole
}

func randomFactor(rng *rand.Rand, rows, cols int) Factor {
	transposed := rng.IntN(2) == 0
	if transposed {
		rows, cols = cols, rows
	}
	m, _ := window(rng, rows, cols, rng.IntN(2) == 0, math.NaN())
	return Factor{m, transposed, rng.IntN(2) == 0}
}

func (f *Factor) at(i, j int) complex128 {
	if f.transposed {
		i, j = j, i
	}
	if f.conjugate {
		return cmplx.Conj(f.m.At(i, j))
	}
	return f.m.At(i, j)
}

func TestMulMatchesTheDefinition(t *testing.T) {
	trials := 400
	if testing.Short() {
		trials = 60
	}
	team := parallel.NewTeam(3)
	defer team.Close()
	for _, tier := range simd.Available() {
		rng := rand.New(rand.NewPCG(1, 0))
		serial, threaded := NewEngine(t.Context(), tier, nil), NewEngine(t.Context(), tier, team)
		for trial := range trials {
			size := func(large bool) int {
				if large {
					return 250 + rng.IntN(300)
				}
				return rng.IntN([]int{4, 30, 70}[rng.IntN(3)])
			}
			rows, cols, depth := size(trial%10 == 1), size(trial%10 == 2), size(trial%10 == 3)
			a, b := randomFactor(rng, rows, depth), randomFactor(rng, depth, cols)
			mode := []Mode{Set, Add, Subtract}[rng.IntN(3)] | []Mode{0, 0, Upper}[rng.IntN(3)]
			c, whole := window(rng, rows, cols, a.m.IsComplex() || b.m.IsComplex(), guard)
			before, again := c, c
			before.Data, again.Data = slices.Clone(c.Data), slices.Clone(c.Data)
			serial.Mul(c, mode, a, b)
			threaded.Mul(again, mode, a, b)

			name := fmt.Sprintf("%v, trial %d, %d×%d×%d", tier, trial, rows, depth, cols)
			if !slices.Equal(c.Data, again.Data) {
				t.Fatalf("%s: threads change the result", name)
			}
			checkProduct(t, name, c, before, mode, a, b)
			c.Zero()
			if i := slices.IndexFunc(whole.Data, func(x float64) bool { return x != 0 && x != guard }); i >= 0 {
				t.Fatalf("%s: wrote outside C", name)
			}
		}
	}
}

func checkProduct(t *testing.T, name string, c, before Matrix, mode Mode, a, b Factor) {
	t.Helper()
	_, depth := a.dims()
	for i := range c.Rows {
		for j := range c.Cols {
			if mode&Upper != 0 && j/8 < i/8 {
				continue
			}
			var want complex128
			for k := range depth {
				want += a.at(i, k) * b.at(k, j)
			}
			switch mode &^ Upper {
			case Add:
				want += before.At(i, j)
			case Subtract:
				want = before.At(i, j) - want
			}
			if !(cmplx.Abs(c.At(i, j)-want) <= 2e-15*float64(depth+1)) {
				t.Fatalf("%s: entry (%d,%d) is %v, want %v", name, i, j, c.At(i, j), want)
			}
		}
	}
}

func TestMulStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a, _ := window(rand.New(rand.NewPCG(2, 0)), 200, 200, false, 0)
	c := New(200, 200, false)
	NewEngine(ctx, simd.Best(), nil).Mul(c, Set, a.N(), a.N())
	if slices.Max(c.Data) != 0 {
		t.Error("the product went ahead")
	}
}

func BenchmarkMul(b *testing.B) {
	for _, kind := range []string{"real", "complex"} {
		for _, n := range []int{64, 256, 500, 1024, 2048} {
			b.Run(fmt.Sprintf("%s/%d", kind, n), func(b *testing.B) {
				tier, err := simd.Select("")
				if err != nil {
					b.Fatal(err)
				}
				team := parallel.NewTeam(0)
				defer team.Close()
				e, rng := NewEngine(b.Context(), tier, team), rand.New(rand.NewPCG(3, 0))
				x, _ := window(rng, n, n, kind == "complex", 0)
				c := New(n, n, kind == "complex")
				e.Mul(c, Set, x.N(), x.N())
				for b.Loop() {
					e.Mul(c, Set, x.N(), x.N())
				}
				b.ReportMetric(2e-9*float64(b.N*n*n*n*c.Parts()*c.Parts())/b.Elapsed().Seconds(), "GFLOP/s")
			})
		}
	}
}
