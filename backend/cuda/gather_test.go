//go:build cuda

package cuda

import (
	"context"
	"errors"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda/internal/double"
	"github.com/qwbench/qwbench/internal/testmat"
)

// occupy keeps the device inside an eigensolver until free is called.
func occupy(t *testing.T, b *Backend) (free func()) {
	t.Helper()
	set(t, "hold", 1)
	var blocker sync.WaitGroup
	blocker.Go(func() {
		s, err := b.Decompose(context.Background(), []backend.Hermitian{testmat.Graph(1, nil)})
		if err != nil {
			t.Error(err)
		} else if err := s.Close(); err != nil {
			t.Error(err)
		}
	})
	free = func() {
		double.Variable("hold").Store(0)
		blocker.Wait()
	}
	t.Cleanup(free)
	await(t, "the device to be busy", func() bool { return get("held") == 1 })
	return free
}

// together makes calls from so many goroutines, all waiting at one time.
func together(t *testing.T, b *Backend, callers int, call func(i int)) {
	t.Helper()
	free := occupy(t, b)
	var group sync.WaitGroup
	for i := range callers {
		group.Go(func() { call(i) })
	}
	await(t, "the callers to queue", func() bool { return b.devices[0].queue.waiting() == callers })
	free()
	group.Wait()
}

func TestSmallCallsBecomeOneBatch(t *testing.T) {
	for _, isComplex := range []bool{false, true} {
		t.Run(map[bool]string{false: "real", true: "complex"}[isComplex], func(t *testing.T) {
			b := open(t)
			callers := b.Concurrency()
			batch, spectra := randomBatch(1, callers, 7, isComplex), make([]backend.Spectra, callers)
			resetCounters(t)
			together(t, b, callers, func(i int) {
				var err error
				if spectra[i], err = b.Decompose(t.Context(), batch[i:i+1]); err != nil {
					t.Error(err)
				}
			})
			if get("largest_solve") != callers {
				t.Fatalf("%d callers made a batch of at most %d", callers, get("largest_solve"))
			}

			// Half ask for matrices and half for states, in no particular order.
			together(t, b, callers, func(i int) {
				states := testmat.States(seeded(i), 3, 7)
				if i%2 == 0 {
					if got, err := spectra[i].Matrices(t.Context(), backend.Phase(walkTime)); err != nil {
						t.Error(err)
					} else {
						checkPropagators(t, batch[i:i+1], got)
					}
				} else if got, err := spectra[i].Apply(t.Context(), backend.Phase(walkTime), []*mat.CDense{states}); err != nil {
					t.Error(err)
				} else {
					checkEvolved(t, batch[i], states, got[0])
				}
			})
			if get("largest_product") != callers/2 {
				t.Errorf("%d like queries made a batch of at most %d", callers/2, get("largest_product"))
			}
		})
	}
}

func TestOneCallersTroubleIsItsOwn(t *testing.T) {
	const callers, n = 12, 5
	const diverges, overflows, atPole, tooLarge = 2, 5, 7, 9
	set(t, "memory", 100_000)
	set(t, "diverge", 1)
	b := open(t)
	batch := randomBatch(1, callers, n, false)
	batch[overflows] = testmat.Symmetric(n, func(_, _ int) float64 { return math.MaxFloat64 })
	batch[tooLarge] = testmat.Random(seeded(1), 100, false)
	for _, h := range batch {
		h.Real.SetSym(0, 0, 1)
	}
	batch[diverges].Real.SetSym(0, 0, -1)

	resetCounters(t)
	together(t, b, callers, func(i int) {
		if i == atPole {
			s, err := b.Decompose(t.Context(), batch[i:i+1])
			if err == nil {
				_, err = s.Matrices(t.Context(), backend.Resolvent(complex(s.Values()[0][0], 0)))
			}
			wantError(t, err, "must be finite")
			return
		}
		got, err := b.Propagators(t.Context(), batch[i:i+1], walkTime)
		switch {
		case i == diverges:
			wantError(t, err, "matrix 0, of order 5", "did not converge", "GPU 0")
		case i == overflows:
			wantError(t, err, "too large to be finite")
		case i == tooLarge:
			wantError(t, err, "too large for memory")
		case err != nil:
			t.Errorf("caller %d: %v", i, err)
		default:
			checkPropagators(t, batch[i:i+1], got)
		}
	})
	if get("largest_solve") != callers-1 {
		t.Errorf("the troubled matrices did not share a batch: the largest had %d", get("largest_solve"))
	}
}

func TestCancelledCallerLeavesAtOnceAndAlone(t *testing.T) {
	b, p := open(t), newCycleProblem(8, 1, 1)
	o, err := b.Prepare(t.Context(), p.matrix)
	must(t, err)
	batch := randomBatch(1, 2, 5, true)
	free := occupy(t, b)
	resetCounters(t)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var patient, impatient sync.WaitGroup
	patient.Go(func() {
		if got, err := b.Propagators(t.Context(), batch[:1], walkTime); err != nil {
			t.Error(err)
		} else {
			checkPropagators(t, batch[:1], got)
		}
	})
	var errs [2]error
	impatient.Go(func() { _, errs[0] = b.Propagators(ctx, batch[1:], walkTime) })
	impatient.Go(func() { errs[1] = o.Chebyshev(ctx, p.dst, p.series, p.states) })
	await(t, "the callers to queue", func() bool { return b.devices[0].queue.waiting() == 3 })
	cancel()
	impatient.Wait() // while the device is still busy
	free()
	patient.Wait()
	if !errors.Is(errs[0], context.Canceled) || !errors.Is(errs[1], context.Canceled) {
		t.Errorf("the cancelled calls returned %v", errs)
	}
	if get("solved") != 2 || get("sparse_products") != 0 {
		t.Errorf("cancelled work was done: %d matrices, %d products", get("solved"), get("sparse_products"))
	}
}

func TestCancellingInsideTheSolverKeepsNothing(t *testing.T) {
	b := open(t)
	set(t, "hold", 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error)
	go func() {
		_, err := b.Decompose(ctx, randomBatch(1, 3, 5, false))
		result <- err
	}()
	await(t, "the solver to start", func() bool { return get("held") == 1 })
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	double.Variable("hold").Store(0)

	onlooker, stores := &operator{device: b.devices[0]}, -1
	must(t, onlooker.do(t.Context(), func() error {
		stores = len(b.devices[0].mem.stores)
		return nil
	}))
	if stores != 0 {
		t.Errorf("%d abandoned stores are on the device", stores)
	}
}

func TestCancellingStopsARecurrence(t *testing.T) {
	b, p := open(t), newCycleProblem(2000, 4, 1)
	o, err := b.Prepare(t.Context(), p.matrix)
	must(t, err)
	resetCounters(t)
	p.series.Coefficients[0] = make([]complex128, 1_000_000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error)
	go func() { result <- o.Chebyshev(ctx, p.dst, p.series, p.states) }()
	await(t, "the recurrence to start", func() bool { return get("sparse_products") > 0 })
	cancel()
	before := get("sparse_products")
	if err := <-result; !errors.Is(err, context.Canceled) || get("sparse_products") > before+1 {
		t.Errorf("got %v after %d more products", err, get("sparse_products")-before)
	}
}
