package backendtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"reflect"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/chebyshev"
	"github.com/qwbench/qwbench/internal/testmat"
)

func sparseChecks(b backend.Backend) []Check {
	if _, ok := b.(backend.SparseBackend); !ok {
		return nil
	}
	return []Check{
		{"sparse: every kind of matrix", checkSparseKinds},
		{"sparse: known walks", checkSparseWalks},
		{"sparse: large times", checkSparseLargeTimes},
		{"sparse: views and ownership", checkSparseViews},
		{"sparse: bad matrices", checkBadSparse},
		{"sparse: bad series", checkBadSeries},
		{"sparse: cancellation and closing", checkSparseEndings},
		{"sparse: concurrency", checkSparseConcurrency},
	}
}

func prepare(ctx context.Context, b backend.Backend, h backend.Sparse) (backend.Operator, error) {
	sparse, ok := b.(backend.SparseBackend)
	if !ok {
		return nil, fmt.Errorf("backend %s has no sparse interface", b.Name())
	}
	return sparse.Prepare(ctx, h)
}

func withOperator(ctx context.Context, b backend.Backend, h backend.Sparse, use func(backend.Operator) error) error {
	op, err := prepare(ctx, b, h)
	if err != nil {
		return err
	}
	return errors.Join(use(op), op.Close())
}

// A sparseProblem has random series of several lengths, and a real, two complex
// and a localised state.
type sparseProblem struct {
	h      backend.Sparse
	series backend.Series
	states *mat.CDense
}

func newSparseProblem(n int, values testmat.Values, diagonal bool) *sparseProblem {
	rng := seeded(uint64(n))
	p := &sparseProblem{h: testmat.Sparse(rng, n, testmat.RandomEdges(rng, n, 3*n/2), values), states: testmat.States(rng, 4, n)}
	p.h.Scale = -0.7
	if diagonal {
		for range n {
			p.h.Diagonal = append(p.h.Diagonal, 2*rng.Float64())
		}
	}
	for i := range n {
		p.states.Set(1, i, complex(real(p.states.At(1, i)), 0))
		p.states.Set(3, i, 0)
	}
	p.states.Set(3, n/2, 1)
	p.series = backend.Series{Center: 0.5, Radius: 12}
	for _, terms := range []int{5, 0, 23, 1, 2} {
		set := make([]complex128, terms)
		for k := range set {
			set[k] = complex(rng.NormFloat64(), rng.NormFloat64())
		}
		p.series.Coefficients = append(p.series.Coefficients, set)
	}
	return p
}

// verify compares with Clenshaw's recurrence on the dense matrix.
func (p *sparseProblem) verify(got []*mat.CDense) error {
	h := testmat.Dense(p.h)
	count, n := p.states.Dims()
	transposed := testmat.Matrix(n, n, func(i, j int) complex128 {
		x := h.At(j, i)
		if i == j {
			x -= complex(p.series.Center, 0)
		}
		return x / complex(p.series.Radius, 0)
	})
	for j, set := range p.series.Coefficients {
		want, later := mat.NewCDense(count, n, nil), mat.NewCDense(count, n, nil)
		for k := len(set) - 1; k >= 0; k-- {
			product, factor := testmat.Product(want, transposed), complex(float64(min(k+1, 2)), 0)
			want, later = testmat.Matrix(count, n, func(s, i int) complex128 {
				return set[k]*p.states.At(s, i) + factor*product.At(s, i) - later.At(s, i)
			}), want
		}
		if err := testmat.Near(got[j], want, 1e-12); err != nil {
			return within(fmt.Sprint("series ", j), err)
		}
	}
	return nil
}

func (p *sparseProblem) blocks() []*mat.CDense {
	return testmat.Blocks(len(p.series.Coefficients), p.states)
}

func (p *sparseProblem) check(ctx context.Context, op backend.Operator) error {
	got := p.blocks()
	if err := op.Chebyshev(ctx, got, p.series, p.states); err != nil {
		return err
	}
	return p.verify(got)
}

func checkSparseKinds(ctx context.Context, b backend.Backend) error {
	problems := []*sparseProblem{newSparseProblem(5, testmat.Ones, true)}
	problems[0].h.Offsets, problems[0].h.Columns = make([]int, 6), nil
	for _, n := range []int{1, 2, 8, 37} {
		for _, values := range []testmat.Values{testmat.Ones, testmat.Reals, testmat.Complexes} {
			problems = append(problems, newSparseProblem(n, values, false), newSparseProblem(n, values, true))
		}
	}
	for i, p := range problems {
		if err := withOperator(ctx, b, p.h, func(op backend.Operator) error {
			// The second call finds whatever the first left behind.
			return errors.Join(p.check(ctx, op), p.check(ctx, op), op.Chebyshev(ctx, nil, backend.Series{Radius: 1}, p.states))
		}); err != nil {
			return within(fmt.Sprintf("matrix %d, of order %d", i, p.h.Order()), err)
		}
	}
	return nil
}

// checkCycle walks from vertex 0 of a cycle, under H = −A.
func checkCycle(ctx context.Context, b backend.Backend, n int, times []float64, tolerance float64, want func(t float64, x int) complex128) error {
	h := testmat.Sparse(seeded(0), n, testmat.CirculantEdges(n, 1), testmat.Ones)
	h.Scale = -1
	series, err := chebyshev.Exp(chebyshev.Interval{Low: -2, High: 2}, times, 1e-15)
	if err != nil {
		return err
	}
	start := mat.NewCDense(1, n, nil)
	start.Set(0, 0, 1)
	got := testmat.Blocks(len(times), start)
	err = withOperator(ctx, b, h, func(op backend.Operator) error { return op.Chebyshev(ctx, got, series, start) })
	for j := 0; j < len(times) && err == nil; j++ {
		truth := testmat.Matrix(1, n, func(_, x int) complex128 { return want(times[j], x) })
		err = within(fmt.Sprint("time ", times[j]), testmat.Near(got[j], truth, tolerance))
	}
	return err
}

// Until the wave wraps round, ψₓ(t) = iˣ·Jₓ(2t).
func checkSparseWalks(ctx context.Context, b backend.Backend) error {
	const n = 5003
	return checkCycle(ctx, b, n, []float64{0, 0.5, -7, 40}, 1e-13, func(t float64, x int) complex128 {
		if x = min(x, n-x); x > 200 {
			return 0
		}
		return [...]complex128{1, 1i, -1, -1i}[x%4] * complex(math.Jn(x, 2*t), 0)
	})
}

// The eigenvectors are plane waves, with energies −2·cos(2πk/n).
func checkSparseLargeTimes(ctx context.Context, b backend.Backend) error {
	const n = 12
	return checkCycle(ctx, b, n, []float64{-5000}, 1e-11, func(t float64, x int) (sum complex128) {
		for k := range n {
			angle := 2 * math.Pi * float64(k) / n
			sum += cmplx.Rect(1.0/n, angle*float64(x)+2*t*math.Cos(angle))
		}
		return sum
	})
}

func checkSparseViews(ctx context.Context, b backend.Backend) error {
	const n, margin = 19, 7 + 7i
	p, pristine := newSparseProblem(n, testmat.Reals, true), newSparseProblem(n, testmat.Reals, true)
	var frames []*mat.CDense
	framed := func() *mat.CDense {
		frames = append(frames, testmat.Matrix(6, n+3, func(int, int) complex128 { return margin }))
		return frames[len(frames)-1].Slice(1, 5, 2, n+2).(*mat.CDense)
	}
	states, got := framed(), p.blocks()
	states.Copy(p.states)
	for j := range got {
		got[j] = framed()
	}
	if err := withOperator(ctx, b, p.h, func(op backend.Operator) error { return op.Chebyshev(ctx, got, p.series, states) }); err != nil {
		return err
	}
	if !reflect.DeepEqual(p, pristine) || !mat.CEqual(states, pristine.states) {
		return errors.New("the matrix, the series or the states were changed")
	}
	for _, frame := range frames {
		for i := range 6 {
			for j := range n + 3 {
				if inside := 1 <= i && i < 5 && 2 <= j && j < n+2; !inside && frame.At(i, j) != margin {
					return errors.New("memory outside a view was changed")
				}
			}
		}
	}
	return p.verify(got)
}

func checkBadSparse(ctx context.Context, b backend.Backend) error {
	for what, spoil := range map[string]func(*backend.Sparse){
		"no rows":              func(h *backend.Sparse) { *h = backend.Sparse{} },
		"a column too large":   func(h *backend.Sparse) { h.Columns[3] = 9 },
		"a negative column":    func(h *backend.Sparse) { h.Columns[3] = -1 },
		"offsets out of order": func(h *backend.Sparse) { h.Offsets[2] = 1000 },
		"offsets past the end": func(h *backend.Sparse) { h.Offsets[9]++ },
		"too few values":       func(h *backend.Sparse) { h.Real = h.Real[1:] },
		"two sets of values":   func(h *backend.Sparse) { h.Complex = make([]complex128, len(h.Real)) },
		"a value that is NaN":  func(h *backend.Sparse) { h.Real[2] = math.NaN() },
		"a short diagonal":     func(h *backend.Sparse) { h.Diagonal = h.Diagonal[1:] },
		"an infinite diagonal": func(h *backend.Sparse) { h.Diagonal[0] = math.Inf(-1) },
		"a scale that is NaN":  func(h *backend.Sparse) { h.Scale = math.NaN() },
	} {
		h := newSparseProblem(9, testmat.Reals, true).h
		spoil(&h)
		if op, err := prepare(ctx, b, h); err == nil {
			return errors.Join(fmt.Errorf("a matrix with %s gave no error", what), op.Close())
		}
	}
	return nil
}

func checkBadSeries(ctx context.Context, b backend.Backend) error {
	sound := newSparseProblem(9, testmat.Ones, false)
	return withOperator(ctx, b, sound.h, func(op backend.Operator) error {
		for what, spoil := range map[string]func(*sparseProblem, []*mat.CDense){
			"a radius of zero":           func(p *sparseProblem, _ []*mat.CDense) { p.series.Radius = 0 },
			"a center that is NaN":       func(p *sparseProblem, _ []*mat.CDense) { p.series.Center = math.NaN() },
			"an infinite coefficient":    func(p *sparseProblem, _ []*mat.CDense) { p.series.Coefficients[0][1] = cmplx.Inf() },
			"more results than series":   func(p *sparseProblem, _ []*mat.CDense) { p.series.Coefficients = p.series.Coefficients[1:] },
			"no states":                  func(p *sparseProblem, _ []*mat.CDense) { p.states = nil },
			"states of the wrong length": func(p *sparseProblem, _ []*mat.CDense) { p.states = mat.NewCDense(4, 8, nil) },
			"an amplitude that is NaN":   func(p *sparseProblem, _ []*mat.CDense) { p.states.Set(2, 8, cmplx.NaN()) },
			"a nil result":               func(_ *sparseProblem, dst []*mat.CDense) { dst[1] = nil },
			"a result of another shape":  func(_ *sparseProblem, dst []*mat.CDense) { dst[1] = mat.NewCDense(3, 9, nil) },
			"the states as a result":     func(p *sparseProblem, dst []*mat.CDense) { dst[1] = p.states },
			"one block for two results":  func(_ *sparseProblem, dst []*mat.CDense) { dst[3] = dst[0] },
		} {
			p := newSparseProblem(9, testmat.Ones, false)
			dst := p.blocks()
			spoil(p, dst)
			if op.Chebyshev(ctx, dst, p.series, p.states) == nil {
				return fmt.Errorf("a call with %s gave no error", what)
			}
		}
		return within("after bad calls", sound.check(ctx, op))
	})
}

func checkSparseEndings(ctx context.Context, b backend.Backend) error {
	p := newSparseProblem(9, testmat.Reals, false)
	ended, cancel := context.WithCancel(ctx)
	cancel()
	if err := withOperator(ended, b, p.h, func(backend.Operator) error { return nil }); !errors.Is(err, context.Canceled) {
		return errors.Join(errors.New("a cancelled Prepare did not return the context's error"), err)
	}
	var closed backend.Operator
	if err := withOperator(ctx, b, p.h, func(op backend.Operator) error {
		closed = op
		if err := p.check(ended, op); !errors.Is(err, context.Canceled) {
			return errors.Join(errors.New("a cancelled Chebyshev did not return the context's error"), err)
		}
		return within("after cancellation", p.check(ctx, op))
	}); err != nil {
		return err
	}
	if closed.Chebyshev(ctx, p.blocks(), p.series, p.states) == nil {
		return errors.New("a closed operator gave no error")
	}
	return within("closing twice", closed.Close())
}

func checkSparseConcurrency(ctx context.Context, b backend.Backend) error {
	p := newSparseProblem(30, testmat.Complexes, true)
	return withOperator(ctx, b, p.h, func(op backend.Operator) error {
		errs := make([]error, 6)
		var calls sync.WaitGroup
		for i := range errs {
			calls.Go(func() { errs[i] = p.check(ctx, op) })
		}
		calls.Wait()
		return errors.Join(errs...)
	})
}
