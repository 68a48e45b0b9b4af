//go:build cuda

package cuda

import (
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/backendtest"
	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/internal/testmat"
)

// This test and the next need no double: on a machine with a GPU they run on it.
func TestConformance(t *testing.T) { backendtest.Run(t, open(t)) }

func TestSparseEntriesInOnePlaceAdd(t *testing.T) {
	h := backend.Sparse{
		Offsets: []int{0, 4, 7, 7}, Columns: []int32{1, 0, 1, 0, 0, 1, 0},
		Complex: []complex128{1i, 2, 0.5, -1, 0.5, 3, -1i}, Scale: -0.3, Diagonal: []float64{0.1, 0, 0.7},
	}
	series := backend.Series{Center: 0.2, Radius: 2, Coefficients: [][]complex128{{1, 2i, 3, -4}, {}, {5}}}
	states := testmat.States(seeded(1), 2, 3)
	var results [2][]*mat.CDense
	for i, b := range []backend.SparseBackend{open(t), cpu.Default()} {
		for range series.Coefficients {
			results[i] = append(results[i], testmat.States(seeded(2), 2, 3))
		}
		o, err := b.Prepare(t.Context(), h)
		must(t, err)
		must(t, errors.Join(o.Chebyshev(t.Context(), results[i], series, states), o.Close()))
	}
	for j := range series.Coefficients {
		must(t, testmat.Near(results[0][j], results[1][j], tolerance))
	}
}

func TestSeveralDevicesShareTheWork(t *testing.T) {
	set(t, "devices", 3)
	b := open(t, 2, 0)
	if got := b.String(); got != "GPU 2 (test double, not a GPU), GPU 0 (test double, not a GPU)" || b.Concurrency() != 2*callersPerDevice {
		t.Errorf("the backend is %q, for %d callers", got, b.Concurrency())
	}
	resetCounters(t)
	batch := randomBatch(1, 40, 6, true)
	got, err := b.Propagators(t.Context(), batch, walkTime)
	must(t, err)
	checkPropagators(t, batch, got)
	if get("solved_off_gpu_0") != 20 || get("solver_calls") != 2 {
		t.Errorf("GPU 2 solved %d of 40 matrices, and there were %d calls", get("solved_off_gpu_0"), get("solver_calls"))
	}
	backendtest.Run(t, b)
}

func TestBadDevices(t *testing.T) {
	set(t, "devices", 2)
	for want, devices := range map[string][]int{
		"there is no GPU 2: the driver finds 2": {0, 2},
		"there is no GPU -1":                    {-1},
		"GPU 1 is listed twice":                 {1, 0, 1},
	} {
		_, err := New(Options{Devices: devices})
		wantError(t, err, want)
	}
	set(t, "driver_version", 11080)
	_, err := New(Options{})
	wantError(t, err, "supports CUDA 11.8", "CUDA 12")
}

func TestCloseFreesWhatCallersLeftOpen(t *testing.T) {
	needDouble(t)
	b, p := open(t), newCycleProblem(8, 1, 1)
	batch := randomBatch(1, 3, 4, false)
	s, err := b.Decompose(t.Context(), batch)
	must(t, err)
	o, err := b.Prepare(t.Context(), p.matrix)
	must(t, err)
	must(t, b.Close())

	_, err = s.Vectors(t.Context())
	wantError(t, err, "backend is closed")
	_, err = b.Decompose(t.Context(), batch)
	wantError(t, err, "backend is closed")
	wantError(t, p.run(t, o), "backend is closed")
	must(t, errors.Join(s.Close(), o.Close()))
}
