package cli

import (
	"strings"
	"testing"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/simd"
)

func TestBackendsShowsTheSettings(t *testing.T) {
	r := decode[backendsReport](t, run(t, "", "backends", "--json", "--tier", "portable", "--threads", "3", "--backend", "gonum"), statusOK)
	if r.Selected != "gonum" || r.Tier != "portable" || r.Threads != 3 || len(r.Backends) != 3 || len(r.Tiers) != len(simd.Available()) {
		t.Errorf("got %+v", r)
	}
	t.Setenv(simd.Variable, "portable")
	if o := run(t, "", "backends"); !strings.Contains(o.stdout, "with portable kernels") {
		t.Errorf("got %+v", o)
	}
}

func TestBackendsRefusesWhatIsNotThere(t *testing.T) {
	wantError(t, run(t, "", "backends", "--backend", "tpu"), `"tpu"`, "cpu, gonum or cuda")
	wantError(t, run(t, "", "backends", "--tier", "neon"), `"neon"`, "portable")
	if r := decode[backendsReport](t, run(t, "", "backends", "--json"), statusOK); !r.Backends[2].Available {
		wantError(t, run(t, "", "backends", "--backend", "cuda"), r.Backends[2].Detail)
	}
}

func TestBackendsCheckPasses(t *testing.T) {
	if testing.Short() {
		t.Skip("it times matrices of order 1000")
	}
	r := decode[backendsReport](t, run(t, "", "backends", "--check", "--json"), statusOK)
	if len(r.Checks) == 0 || len(r.Timings) == 0 {
		t.Errorf("got %+v", r)
	}
}

func TestBackendsCheckReportsFailure(t *testing.T) {
	var r backendsReport
	err := r.check(t.Context(), struct{ backend.Backend }{})
	if err == nil || r.Checks[0].Passed || r.Checks[0].Error == "" {
		t.Errorf("a backend that panics gave %v and %+v", err, r.Checks)
	}
}
