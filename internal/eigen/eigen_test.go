package eigen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/internal/testmat"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func newSolver(t testing.TB, tier simd.Tier, threads int) *Solver {
	team := parallel.NewTeam(threads)
	t.Cleanup(team.Close)
	return &Solver{Engine: *dense.NewEngine(t.Context(), tier, team)}
}

func newSystem(h backend.Hermitian) System {
	n := h.Order()
	return System{Values: make([]float64, n), Vectors: dense.New(n, n, h.Complex != nil)}
}

func decompose(t *testing.T, s *Solver, h backend.Hermitian) System {
	t.Helper()
	system := newSystem(h)
	if err := s.Decompose(system, h); err != nil {
		t.Fatal(err)
	}
	return system
}

func eigenvectors(s System) backend.Eigenvectors {
	n := len(s.Values)
	if s.Vectors.IsComplex() {
		return backend.Eigenvectors{Complex: testmat.Matrix(n, n, s.Vectors.At)}
	}
	v := mat.NewDense(n, n, nil)
	for k := range n {
		v.SetRow(k, s.Vectors.Row(k, 0))
	}
	return backend.Eigenvectors{Real: v}
}

// Each blocking sends small matrices down different paths.
var blockings = map[string]blocking{
	"tuned":       tuned,
	"all blocked": {fusedEntries: 16 * 16, panelSteps: 8, bandRows: 6, leafOrder: 16, blockReflections: 13},
	"unblocked":   {fusedEntries: 1 << 30, bandRows: 9, leafOrder: 1 << 30, stripEntries: 1 << 20},
}

func TestHardMatrices(t *testing.T) {
	orders := []int{1, 2, 3, 8, 21, 67}
	if testing.Short() {
		orders = []int{3, 27}
	}
	for _, n := range orders {
		cases := testmat.Hard(seeded(n), n)
		for _, tier := range simd.Available() {
			for name, sizes := range blockings {
				s := newSolver(t, tier, 1)
				s.blocking = sizes
				for _, c := range cases {
					system := decompose(t, s, c.H)
					if err := testmat.Verify(c.H, system.Values, eigenvectors(system)); err != nil {
						t.Errorf("%v, %s, order %d, %s: %v", tier, name, n, c.Name, err)
					}
				}
			}
		}
	}
}

// The plain twin is the portable tier with nothing blocked.
func TestEveryOrderAgreesWithThePlainPath(t *testing.T) {
	plain, step := newSolver(t, simd.Portable, 1), 1
	plain.blocking = blockings["unblocked"]
	if testing.Short() {
		step = 13
	}
	for _, tier := range simd.Available() {
		s := newSolver(t, tier, 1)
		for n := 70; n > 0; n -= step { // downwards, so that the workspace is dirty
			h := testmat.Random(seeded(n), n, n%4 < 2)
			want := decompose(t, plain, h).Values
			for name, sizes := range blockings {
				s.blocking = sizes
				system := decompose(t, s, h)
				if err := testmat.Verify(h, system.Values, eigenvectors(system)); err != nil {
					t.Errorf("%v, %s, order %d: %v", tier, name, n, err)
				}
				if !floats.EqualApprox(system.Values, want, testmat.Tolerance(n)) {
					t.Errorf("%v, %s, order %d: the eigenvalues are %v, want %v", tier, name, n, system.Values, want)
				}
			}
		}
	}
}

// productErrors is testmat.Errors in the time of two fast products, which the
// tests of package dense vouch for.
func productErrors(t *testing.T, h backend.Hermitian, system System) (residual, orthogonality float64) {
	n, v := h.Order(), system.Vectors
	norm := max(math.Abs(system.Values[0]), math.Abs(system.Values[n-1]), 0x1p-1022)
	a, r, o := dense.New(n, n, v.IsComplex()), dense.New(n, n, v.IsComplex()), dense.New(n, n, v.IsComplex())
	for i := range n {
		o.Set(i, i, 1)
		for j := range n {
			x := h.At(i, j)
			a.Set(i, j, complex(real(x)/norm, imag(x)/norm))
			r.Set(i, j, complex(system.Values[i]/norm, 0)*v.At(i, j))
		}
	}
	e := dense.NewEngine(t.Context(), simd.Best(), nil)
	e.Mul(r, dense.Subtract, v.N(), a.T())
	e.Mul(o, dense.Subtract, v.N(), v.H())
	frobenius := func(m dense.Matrix) float64 { return mat.Norm(mat.NewVecDense(len(m.Data), m.Data), 2) }
	return frobenius(r), frobenius(o)
}

// The errors here are Frobenius norms, which are larger than those promised.
func TestLargeHardMatrices(t *testing.T) {
	if testing.Short() {
		t.Skip("smaller matrices reach the same code")
	}
	const n = 191
	cases := testmat.Hard(seeded(n), n)
	cases = append(cases,
		testmat.Case{Name: "a large rook graph", H: testmat.Rook(23)},
		testmat.Case{Name: "a large random matrix", H: testmat.Random(seeded(1), 521, false)})
	for _, tier := range simd.Available() {
		s := newSolver(t, tier, 1)
		for _, c := range cases {
			residual, orthogonality := productErrors(t, c.H, decompose(t, s, c.H))
			if !(max(residual, orthogonality) <= testmat.Tolerance(c.H.Order())) {
				t.Errorf("%v, %s: residual %.2g, loss of orthogonality %.2g", tier, c.Name, residual, orthogonality)
			}
		}
	}
}

func TestThreadsDoNotChangeABit(t *testing.T) {
	for _, h := range []backend.Hermitian{testmat.Random(seeded(1), 203, false), testmat.Random(seeded(2), 141, true)} {
		n := h.Order()
		weights := testmat.States(seeded(3), 1, n).RawCMatrix().Data
		for _, name := range []string{"tuned", "all blocked"} {
			solve := func(threads int) []any {
				s, matrix := newSolver(t, simd.Best(), threads), make([]complex128, n*n)
				s.blocking = blockings[name]
				system := decompose(t, s, h)
				return []any{system, s.Matrix(matrix, system, weights), matrix}
			}
			if want := solve(1); !reflect.DeepEqual(solve(2), want) || !reflect.DeepEqual(solve(5), want) {
				t.Errorf("%s, order %d: the results differ", name, n)
			}
		}
	}
}

func TestSmallMatricesAllocateNothing(t *testing.T) {
	for _, n := range []int{8, 64} {
		for _, isComplex := range []bool{false, true} {
			s, h := newSolver(t, simd.Best(), 1), testmat.Random(seeded(n), n, isComplex)
			system, weights, matrix := newSystem(h), make([]complex128, n), make([]complex128, n*n)
			allocations := testing.AllocsPerRun(2, func() {
				if err := errors.Join(s.Decompose(system, h), s.Matrix(matrix, system, weights)); err != nil {
					t.Fatal(err)
				}
			})
			if allocations != 0 {
				t.Errorf("order %d, complex %t: %v allocations", n, isComplex, allocations)
			}
		}
	}
}

func TestWorkspaceIsAsPromised(t *testing.T) {
	if testing.Short() {
		t.Skip("it needs a large matrix")
	}
	const n = 700
	s, h := newSolver(t, simd.Best(), 2), testmat.Random(seeded(n), n, false)
	system := newSystem(h)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	if err := s.Decompose(system, h); err != nil {
		t.Fatal(err)
	}
	runtime.ReadMemStats(&after)
	if used := float64(after.TotalAlloc - before.TotalAlloc); used > 4*8*n*n || used > 1.2*Workspace(n, false) {
		t.Errorf("allocated %.2f·n² numbers, and the estimate is %.2f·n²", used/(8*n*n), Workspace(n, false)/(8*n*n))
	}
}

// Callers refuse such input first; the solver must still neither hang nor panic.
func TestEntriesThatAreNotFiniteFail(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		for _, tier := range simd.Available() {
			s, h := newSolver(t, tier, 1), testmat.Random(seeded(1), 50, false)
			h.Real.SetSym(3, 40, bad)
			if err := s.Decompose(newSystem(h), h); !errors.Is(err, ErrNoConvergence) {
				t.Errorf("%v, %v: got %v", tier, bad, err)
			}
			h.Real.SetSym(3, 40, 0)
			system := decompose(t, s, h)
			if err := testmat.Verify(h, system.Values, eigenvectors(system)); err != nil {
				t.Errorf("%v, after %v: %v", tier, bad, err)
			}
		}
	}
}

func TestCancellationAtAnyPoll(t *testing.T) {
	s, h := newSolver(t, simd.Best(), 2), testmat.Random(seeded(1), 133, true)
	s.blocking = blockings["all blocked"]
	want, system := decompose(t, s, h), newSystem(h)
	for polls := 0; ; polls += 1 + polls/8 {
		s.Context = testkit.CancelAfter(t.Context(), polls)
		err := s.Decompose(system, h)
		if err == nil {
			if polls < 100 || !reflect.DeepEqual(system, want) {
				t.Errorf("a wrong result, or one that was polled for too seldom, after %d polls", polls)
			}
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("after %d polls: %v", polls, err)
		}
	}
}

func BenchmarkDecompose(b *testing.B) {
	for _, kind := range []string{"real", "complex"} {
		for _, n := range []int{8, 16, 24, 32, 48, 64, 128, 256, 512, 1024, 2048} {
			b.Run(fmt.Sprintf("%s/%d", kind, n), func(b *testing.B) {
				s, rng := newSolver(b, testkit.Must(simd.Select("")), 0), seeded(n)
				// Many matrices, or the processor learns the branches of one.
				batch := make([]backend.Hermitian, 1+30000/(n*n))
				for i := range batch {
					batch[i] = testmat.Random(rng, n, kind == "complex")
				}
				system := newSystem(batch[0])
				for i := 0; b.Loop(); i++ {
					if err := s.Decompose(system, batch[i%len(batch)]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
