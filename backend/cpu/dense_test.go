package cpu

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/internal/testmat"
)

// randomBatch has a real and a complex matrix of each order.
func randomBatch(orders ...int) (batch []backend.Hermitian) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, n := range orders {
		batch = append(batch, testmat.Random(rng, n, false), testmat.Random(rng, n, true))
	}
	return batch
}

func TestWalksAgreeWithGonum(t *testing.T) {
	batch := randomBatch(3, 24, 25, 66)
	want := testkit.Must(testkit.Must(New(Options{Reference: true})).Propagators(t.Context(), batch, 2))
	var states []*mat.CDense
	for i, h := range batch {
		states = append(states, testmat.States(rand.New(rand.NewPCG(2, uint64(i))), 1, h.Order()))
	}
	onEveryTier(t, func(t *testing.T, b *Backend) {
		evolved := testkit.Must(b.Evolve(t.Context(), batch, 2, states))
		for i, u := range testkit.Must(b.Propagators(t.Context(), batch, 2)) {
			tolerance := testmat.Tolerance(batch[i].Order())
			if err := errors.Join(
				testmat.Near(u, want[i], tolerance),
				testmat.Near(evolved[i], testmat.Product(states[i], want[i].T()), tolerance),
			); err != nil {
				t.Errorf("matrix %d: %v", i, err)
			}
		}
	})
}

func TestResultsDependOnNeitherThreadsNorBatch(t *testing.T) {
	batch := randomBatch(9, 130, 40, 40, 1, 17)
	want := testkit.Must(testkit.Must(New(Options{Threads: 1})).Propagators(t.Context(), batch, 3))
	for _, threads := range []int{2, 7} {
		b := testkit.Must(New(Options{Threads: threads}))
		if !reflect.DeepEqual(testkit.Must(b.Propagators(t.Context(), batch, 3)), want) {
			t.Errorf("%d threads change the results", threads)
		}
		for i := range batch {
			if !reflect.DeepEqual(testkit.Must(b.Propagators(t.Context(), batch[i:i+1], 3)), want[i:i+1]) {
				t.Errorf("on %d threads, matrix %d has another result alone", threads, i)
			}
		}
	}
}

func TestSmallMatricesShareAllocations(t *testing.T) {
	const count = 1000
	b, batch := testkit.Must(New(Options{Threads: 1})), slices.Repeat(randomBatch(8), count/2)
	allocations := testing.AllocsPerRun(3, func() {
		s := testkit.Must(b.Decompose(t.Context(), batch))
		testkit.Must(s.Vectors(t.Context()))
		testkit.Must(s.Matrices(t.Context(), backend.Resolvent(1i)))
		testkit.Must(b.Propagators(t.Context(), batch, 1))
	})
	// The allowance is for workspace, which the pool may drop at any time.
	if allocations > count/2 {
		t.Errorf("%v allocations for %d matrices", allocations, count)
	}
}

func TestWorkTooLargeForMemoryIsRefused(t *testing.T) {
	b, batch := testkit.Must(New(Options{Threads: 2})), randomBatch(300)[:1]
	s := testkit.Must(b.Decompose(t.Context(), batch))
	t.Setenv(memory.LimitVariable, "2M")
	_, first := b.Decompose(t.Context(), batch)
	_, second := b.Propagators(t.Context(), batch, 1)
	_, third := s.Matrices(t.Context(), backend.Phase(1))
	for _, err := range []error{first, second, third} {
		if !errors.Is(err, memory.ErrTooLarge) || !strings.Contains(err.Error(), "order 300") {
			t.Errorf("got %v", err)
		}
	}
}

func TestPlanSharesThreads(t *testing.T) {
	b := testkit.Must(New(Options{Threads: 8}))
	t.Setenv(memory.LimitVariable, "350M")
	for _, c := range []struct {
		name                   string
		count                  int
		each                   cost
		wantWorkers, wantShare int
	}{
		{"too little work", 2, cost{time: 1e3}, 1, 1},
		{"many matrices", 100, cost{time: 1e6}, 8, 1},
		{"one matrix", 1, cost{time: 1e9}, 1, 8},
		{"a pair", 2, cost{time: 1e9}, 2, 4},
		{"room for few", 100, cost{time: 1e9, workspace: 1e8}, 2, 4},
	} {
		var j job
		for range c.count {
			j.add(c.each, 0)
		}
		if p, err := b.plan(t.Context(), j, "work"); err != nil || p.workers != c.wantWorkers || p.within != c.wantShare {
			t.Errorf("%s: got %d workers of %d threads, %v", c.name, p.workers, p.within, err)
		}
	}
}

// The work never ends by itself, as a long gonum call seems not to.
func TestReferenceDoesNotWaitForCancelledWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := detach(ctx, func() (*int, error) {
		cancel()
		<-t.Context().Done()
		return nil, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkPair is what a matching method asks for each pair of graphs.
func BenchmarkPair(b *testing.B) {
	for _, n := range []int{8, 16, 30, 60} {
		b.Run(strconv.Itoa(n), func(b *testing.B) {
			all := randomBatch(n, n)
			cpu, pair := Default(), []backend.Hermitian{all[0], all[2]}
			for b.Loop() {
				testkit.Must(testkit.Must(cpu.Decompose(b.Context(), pair)).Matrices(b.Context(), backend.Resolvent(0.4+0.1i)))
			}
		})
	}
}
