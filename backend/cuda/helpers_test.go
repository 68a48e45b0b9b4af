//go:build cuda

package cuda

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda/internal/double"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/internal/testmat"
)

const (
	walkTime  = 0.7
	tolerance = 1e-11
)

func needDouble(t *testing.T) {
	t.Helper()
	if !double.Loaded() {
		testkit.Missing(t, "the test double (scripts/cuda.sh --double)")
	}
}

// set changes one of the double's variables until the test ends.
func set(t *testing.T, name string, value int) {
	t.Helper()
	needDouble(t)
	old := double.Variable(name).Swap(int64(value))
	t.Cleanup(func() { double.Variable(name).Store(old) })
}

func get(name string) int { return int(double.Variable(name).Load()) }

// resetCounters starts counting at this point of a test.
func resetCounters(t *testing.T) {
	t.Helper()
	for _, name := range strings.Fields("allocations uploaded downloaded solver_calls solved solved_off_gpu_0 largest_solve largest_product sparse_products") {
		set(t, name, 0)
	}
}

// open returns a backend that closes with the test. The double looks for leaks
// as a context is released, so every test checks for them.
func open(t *testing.T, devices ...int) *Backend {
	t.Helper()
	b, err := New(Options{Devices: devices})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Error(err)
		}
		if double.Loaded() && get("contexts") != 0 {
			t.Errorf("%d contexts are still retained", get("contexts"))
		}
	})
	return b
}

func await(t *testing.T, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !condition(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func randomBatch(seed, count, n int, isComplex bool) []backend.Hermitian {
	rng, batch := seeded(seed), make([]backend.Hermitian, count)
	for i := range batch {
		batch[i] = testmat.Random(rng, n, isComplex)
	}
	return batch
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want an error with %q, got %v", part, err)
		}
	}
}

// checkPropagators compares with the Taylor series.
func checkPropagators(t *testing.T, batch []backend.Hermitian, got []*mat.CDense) {
	t.Helper()
	for i, h := range batch {
		if err := testmat.Near(got[i], testmat.Propagator(h, walkTime), tolerance); err != nil {
			t.Errorf("propagator %d: %v", i, err)
		}
	}
}

func checkEvolved(t *testing.T, h backend.Hermitian, states, got *mat.CDense) {
	t.Helper()
	if err := testmat.Near(got, testmat.Product(states, testmat.Propagator(h, walkTime).T()), tolerance); err != nil {
		t.Errorf("evolved states: %v", err)
	}
}

// cycleProblem is Chebyshev series of a cycle with a potential, applied to
// plane waves. Those are eigenvectors, and Tₖ(cos θ) = cos kθ.
type cycleProblem struct {
	matrix    backend.Sparse
	series    backend.Series
	states    *mat.CDense
	dst, want []*mat.CDense
}

func newCycleProblem(n, states, sets int) cycleProblem {
	p := cycleProblem{matrix: backend.Sparse{Offsets: []int{0}, Scale: 0.5}, series: backend.Series{Center: 3, Radius: 1}}
	for i := range n {
		p.matrix.Columns = append(p.matrix.Columns, int32((i+1)%n), int32((i+n-1)%n))
		p.matrix.Offsets = append(p.matrix.Offsets, 2*i+2)
		p.matrix.Diagonal = append(p.matrix.Diagonal, 3)
	}
	wave := func(s, j int) complex128 { return cmplx.Rect(1, 2*math.Pi*float64(s*j)/float64(n)) }
	p.states = testmat.Matrix(states, n, wave)
	for k := range sets { // set k is i·Tₖ₊₂
		p.series.Coefficients = append(p.series.Coefficients, append(make([]complex128, k+2), 1i))
		p.dst = append(p.dst, mat.NewCDense(states, n, nil))
		p.want = append(p.want, testmat.Matrix(states, n, func(s, j int) complex128 {
			return complex(0, real(wave(s, k+2))) * wave(s, j)
		}))
	}
	return p
}

// run checks the results, unless there is an error to return.
func (p cycleProblem) run(t *testing.T, o backend.Operator) error {
	t.Helper()
	if err := o.Chebyshev(t.Context(), p.dst, p.series, p.states); err != nil {
		return err
	}
	for j := range p.dst {
		if err := testmat.Near(p.dst[j], p.want[j], tolerance); err != nil {
			t.Errorf("series %d: %v", j, err)
		}
	}
	return nil
}
