// Package backendtest is the conformance suite that any backend must pass.
//
// A backend's test is one call:
//
//	func TestConformance(t *testing.T) { backendtest.Run(t, newBackend()) }
//
// Expected values come from closed forms and from the definitions, worked out
// with plain loops; none comes from another backend.
package backendtest

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/qwbench/qwbench/backend"
)

// A Check tests one part of the contract. Run returns nil if the backend keeps it.
type Check struct {
	Name string
	Run  func(ctx context.Context, b backend.Backend) error
}

// Checks returns the checks that apply to a backend, for use outside a test.
// A panic in the goroutine that runs a check becomes its error.
func Checks(b backend.Backend) []Check {
	checks := append(denseChecks(), sparseChecks(b)...)
	for i, check := range checks {
		checks[i].Run = func(ctx context.Context, b backend.Backend) (err error) {
			defer func() {
				if cause := recover(); cause != nil {
					err = fmt.Errorf("panic: %v", cause)
				}
			}()
			return check.Run(ctx, b)
		}
	}
	return checks
}

// Run runs each check as a subtest.
func Run(t *testing.T, b backend.Backend) {
	t.Helper()
	for _, check := range Checks(b) {
		t.Run(check.Name, func(t *testing.T) {
			if err := check.Run(t.Context(), b); err != nil {
				t.Error(err)
			}
		})
	}
}

func denseChecks() []Check {
	return []Check{
		{"empty batch", checkEmptyBatch},
		{"orders 0 and 1", checkOrdersZeroAndOne},
		{"degenerate spectra", checkDegenerateSpectra},
		{"hard matrices", checkHardMatrices},
		{"known walks", checkKnownWalks},
		{"large times", checkLargeTimes},
		{"mixed batch", checkMixedBatch},
		{"uniform batch", checkUniformBatch},
		{"strided views", checkViews},
		{"ownership of memory", checkOwnership},
		{"bad input", checkBadInput},
		{"closed spectra", checkClose},
		{"cancellation", checkCancellation},
		{"concurrency", checkConcurrency},
	}
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }
