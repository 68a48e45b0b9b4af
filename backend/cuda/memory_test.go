//go:build cuda

package cuda

import (
	"errors"
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testmat"
)

func TestBuffersAreReused(t *testing.T) {
	b, batch := open(t), randomBatch(1, 20, 9, false)
	for round := range 5 {
		if round == 2 {
			resetCounters(t)
		}
		_, err := b.Propagators(t.Context(), batch, walkTime)
		must(t, err)
	}
	if get("allocations") != 0 {
		t.Errorf("repeating a call made %d allocations", get("allocations"))
	}
}

// Whatever the memory, only matrices and phases go up, and only eigenvalues,
// info and propagators come down.
func TestBatchIsSplitAndEigenvectorsStayOnTheDevice(t *testing.T) {
	const count, n = 200, 12
	for _, bytes := range []int{1 << 30, 200_000, 30_000} {
		t.Run(fmt.Sprint(bytes), func(t *testing.T) {
			set(t, "memory", bytes)
			b, batch := open(t), randomBatch(1, count, n, true)
			resetCounters(t)
			got, err := b.Propagators(t.Context(), batch, walkTime)
			must(t, err)
			checkPropagators(t, batch, got)
			if up, down := get("uploaded"), get("downloaded"); up != count*(16*n*n+16*n) || down != count*(8*n+4+16*n*n) {
				t.Errorf("%d bytes went up and %d came down", up, down)
			}
			if whole := get("largest_solve") == count; whole != (bytes == 1<<30) {
				t.Errorf("the largest batch had %d matrices", get("largest_solve"))
			}
		})
	}
}

func TestMemoryThatOnlyLooksFreeGivesSmallerBatches(t *testing.T) {
	set(t, "hidden_memory", 1<<30-100_000)
	b, batch := open(t), randomBatch(1, 100, 12, false)
	resetCounters(t)
	got, err := b.Propagators(t.Context(), batch, walkTime)
	must(t, err)
	checkPropagators(t, batch, got)
	if largest := get("largest_solve"); largest < 2 || largest > 20 {
		t.Errorf("the largest batch had %d matrices", largest)
	}
}

func TestSpectraLargerThanTheDevice(t *testing.T) {
	const n = 12
	set(t, "memory", 50_000)
	b, batch := open(t), append(randomBatch(1, 60, n, true), randomBatch(2, 60, n, false)...)
	s, err := b.Decompose(t.Context(), batch)
	must(t, err)
	got, err := s.Matrices(t.Context(), backend.Phase(walkTime))
	must(t, err)
	checkPropagators(t, batch, got)
	vectors, err := s.Vectors(t.Context())
	must(t, err)
	for i, values := range s.Values() {
		must(t, testmat.Verify(batch[i], values, vectors[i]))
	}
	must(t, s.Close())
}

func TestStatesLargerThanTheDevice(t *testing.T) {
	set(t, "memory", 50_000)
	b, batch, states := open(t), randomBatch(1, 1, 12, false), testmat.States(seeded(1), 1001, 12)
	got, err := b.Evolve(t.Context(), batch, walkTime, []*mat.CDense{states})
	must(t, err)
	checkEvolved(t, batch[0], states, got[0])
}

func TestSeriesLargerThanTheDevice(t *testing.T) {
	set(t, "memory", 20_000)
	b, p := open(t), newCycleProblem(100, 7, 30)
	o, err := b.Prepare(t.Context(), p.matrix)
	must(t, err)
	must(t, p.run(t, o))
}

func TestLargeWorkDisplacesOthersWithoutLosingIt(t *testing.T) {
	set(t, "memory", 100_000)
	b, p, small, large := open(t), newCycleProblem(400, 1, 1), randomBatch(1, 8, 12, true), randomBatch(2, 1, 44, false)
	o, err := b.Prepare(t.Context(), p.matrix)
	must(t, err)
	s, err := b.Decompose(t.Context(), small)
	must(t, err)
	got, err := b.Propagators(t.Context(), large, walkTime)
	must(t, err)
	checkPropagators(t, large, got)

	resetCounters(t)
	got, err = s.Matrices(t.Context(), backend.Phase(walkTime))
	must(t, err)
	checkPropagators(t, small, got)
	if get("uploaded") < 8*16*12*12 {
		t.Error("the small eigenvectors never left the device")
	}
	must(t, p.run(t, o))
}

func TestTooLargeIsAnErrorAndNoMore(t *testing.T) {
	set(t, "memory", 50_000)
	b, batch := open(t), append(randomBatch(1, 2, 5, false), randomBatch(2, 1, 70, true)...)
	_, err := b.Propagators(t.Context(), batch, walkTime)
	wantError(t, err, "matrix 2, of order 70", "GPU 0", "45 KB", "CPU backend")
	_, sparseErr := b.Prepare(t.Context(), newCycleProblem(5000, 1, 1).matrix)
	if !errors.Is(err, memory.ErrTooLarge) || !errors.Is(sparseErr, memory.ErrTooLarge) {
		t.Errorf("want ErrTooLarge, got %v and %v", err, sparseErr)
	}
	got, err := b.Propagators(t.Context(), batch[:2], walkTime)
	must(t, err)
	checkPropagators(t, batch[:2], got)
}

// tour uses every kind of call, checking each result, until one fails.
func tour(t *testing.T) (err error) {
	b, err := New(Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	batch := append(randomBatch(1, 4, 8, false), randomBatch(2, 4, 8, true)...)
	s, err := b.Decompose(t.Context(), batch)
	if err != nil {
		return err
	}
	got, err := s.Matrices(t.Context(), backend.Phase(walkTime))
	if err != nil {
		return err
	}
	checkPropagators(t, batch, got)
	states := testmat.States(seeded(1), 2, 8)
	if got, err = b.Evolve(t.Context(), batch[:2], walkTime, []*mat.CDense{states, states}); err != nil {
		return err
	}
	checkEvolved(t, batch[0], states, got[0])
	checkEvolved(t, batch[1], states, got[1])
	p := newCycleProblem(6, 2, 2)
	o, err := b.Prepare(t.Context(), p.matrix)
	if err != nil {
		return err
	}
	return p.run(t, o)
}

// Each library call of a tour fails in turn. The tour must give an error or
// right numbers, and leak nothing.
func TestEveryCallMayFail(t *testing.T) {
	for _, bytes := range []int{1 << 30, 12_000} {
		for forMemory := range 2 {
			set(t, "memory", bytes)
			set(t, "fail_for_memory", forMemory)
			failed, recovered := 0, 0
			for call := 1; ; call++ {
				set(t, "fail_in", call)
				err := tour(t)
				if t.Failed() || get("contexts") != 0 {
					t.Fatalf("failing call %d did harm, and left %d contexts (%v)", call, get("contexts"), err)
				}
				if get("fail_in") > 0 { // the tour has fewer calls than this
					must(t, err)
					break
				}
				if err != nil {
					failed++
				} else {
					recovered++
				}
			}
			if failed == 0 || recovered == 0 {
				t.Errorf("%d faults gave errors and %d were survived: want some of each", failed, recovered)
			}
		}
	}
}

func TestLostDeviceGivesErrors(t *testing.T) {
	b := open(t)
	set(t, "lost", 1)
	_, err := b.Propagators(t.Context(), randomBatch(1, 50, 4, false), walkTime)
	wantError(t, err, "matrix 0", "failed on GPU 0")
}
