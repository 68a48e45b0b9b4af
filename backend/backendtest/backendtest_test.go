package backendtest_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/backendtest"
	"github.com/qwbench/qwbench/backend/cpu"
)

// flawed is a backend with its own Propagators.
type flawed struct {
	backend.Backend
	propagators func(context.Context, []backend.Hermitian, float64) ([]*mat.CDense, error)
}

func (f flawed) Propagators(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
	return f.propagators(ctx, batch, t)
}

func TestChecksCatchFlaws(t *testing.T) {
	sound := cpu.Default()
	for name, propagators := range map[string]func(context.Context, []backend.Hermitian, float64) ([]*mat.CDense, error){
		"known walks": func(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
			return sound.Propagators(ctx, batch, -t)
		},
		"uniform batch": func(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
			return sound.Propagators(ctx, batch, float64(float32(t)))
		},
		"cancellation": func(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
			return sound.Propagators(context.WithoutCancel(ctx), batch, t)
		},
		"bad input": func(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
			u, _ := sound.Propagators(ctx, batch, t)
			return u, nil
		},
		"empty batch": func(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
			return sound.Propagators(ctx, []backend.Hermitian{batch[0]}, t)
		},
		"ownership of memory": func(ctx context.Context, batch []backend.Hermitian, t float64) ([]*mat.CDense, error) {
			defer batch[0].Real.SetSym(0, 0, 0)
			return sound.Propagators(ctx, batch, t)
		},
	} {
		b := flawed{sound, propagators}
		checks := backendtest.Checks(b)
		check := checks[slices.IndexFunc(checks, func(c backendtest.Check) bool { return c.Name == name })]
		if check.Run(t.Context(), b) == nil {
			t.Errorf("%q passed a backend with the flaw that it looks for", name)
		}
	}
}

func ExampleChecks() {
	b := cpu.Default()
	for _, check := range backendtest.Checks(b)[:3] {
		fmt.Println(check.Name, check.Run(context.Background(), b))
	}
	// Output:
	// empty batch <nil>
	// orders 0 and 1 <nil>
	// degenerate spectra <nil>
}
