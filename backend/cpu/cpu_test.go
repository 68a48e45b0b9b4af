package cpu

import (
	"strings"
	"testing"

	"github.com/qwbench/qwbench/backend/backendtest"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/testkit"
)

// onEveryTier runs a test on each tier that the processor has.
func onEveryTier(t *testing.T, test func(t *testing.T, b *Backend)) {
	for _, tier := range simd.Available() {
		t.Run(tier.String(), func(t *testing.T) { test(t, testkit.Must(New(Options{Threads: 2, Tier: tier.String()}))) })
	}
}

func TestConformance(t *testing.T) {
	onEveryTier(t, func(t *testing.T, b *Backend) { backendtest.Run(t, b) })
	t.Run("gonum", func(t *testing.T) { backendtest.Run(t, testkit.Must(New(Options{Reference: true}))) })
}

func TestOptions(t *testing.T) {
	t.Setenv(simd.Variable, "portable")
	if b := Default(); b.Name() != "cpu" || b.Tier() != "portable" || b.Threads() < 1 {
		t.Errorf("the default is %+v", b)
	}
	if b := testkit.Must(New(Options{Threads: 3, Tier: "auto", Reference: true})); b.Name() != "gonum" || b.tier != simd.Best() || b.Threads() != 3 {
		t.Errorf("got %+v", b)
	}
	t.Setenv(simd.Variable, "sse9")
	if b := Default(); b.tier != simd.Best() {
		t.Errorf("the default is %+v", b)
	}
	for part, options := range map[string]Options{"thread count": {Threads: -1}, `"neon"`: {Tier: "neon"}, simd.Variable: {}} {
		if _, err := New(options); err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%+v: want an error about %s, got %v", options, part, err)
		}
	}
}
