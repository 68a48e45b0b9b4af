package backendbench

import (
	"context"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
)

type reversed struct{ backend.Backend }

func (r reversed) Propagators(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
	return r.Backend.Propagators(ctx, batch, -t)
}

func TestCompareTimesOnlyResultsThatAgree(t *testing.T) {
	b, work := cpu.Default(), []workload{{3, 5, true}}
	timings, err := compare(t.Context(), b, b, work)
	if err != nil || len(timings) != 1 || timings[0].Work != "exp(−iHt), 3 complex of order 5" {
		t.Errorf("got %v, %v", timings, err)
	}
	if _, err := compare(t.Context(), reversed{b}, b, work); err == nil || !strings.Contains(err.Error(), "disagree") {
		t.Errorf("got %v", err)
	}
}
