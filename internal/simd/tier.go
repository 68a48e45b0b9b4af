// Package simd names the instruction-set tiers that kernels come in.
//
// cpuid sets the default. Kernels take their tier as a value, so an instance
// or a test can use a lower one without touching any global.
package simd

import (
	"fmt"
	"os"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// Tier is an instruction set. Each includes the ones below it.
type Tier uint8

// The tiers, lowest first.
const (
	Portable Tier = iota // plain Go
	AVX2                 // with FMA and BMI2
	AVX512               // F, DQ and VL
)

// Variable names the environment variable that forces a tier.
const Variable = "QWBENCH_TIER"

func (t Tier) String() string { return [...]string{"portable", "avx2", "avx512"}[t] }

// Best returns the highest tier that this processor runs.
func Best() Tier {
	switch {
	case runtime.GOARCH != "amd64" || !cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.BMI2):
		return Portable
	case cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL):
		return AVX512
	}
	return AVX2
}

// Available lists the tiers that this processor runs, lowest first.
func Available() []Tier { return []Tier{Portable, AVX2, AVX512}[:Best()+1] }

// Select returns the named tier. The empty name means the one in the
// environment variable, or failing that the best.
func Select(name string) (Tier, error) {
	source := "tier"
	if name == "" {
		name, source = os.Getenv(Variable), Variable
	}
	if name == "" || strings.EqualFold(name, "auto") {
		return Best(), nil
	}
	for _, t := range Available() {
		if strings.EqualFold(name, t.String()) {
			return t, nil
		}
	}
	return Portable, fmt.Errorf("%s %q is not one that this processor runs: choose from %v", source, name, Available())
}

// Of returns the tier of a backend that has a Tier() string method, so that
// host code beside it follows the same setting, and the default for any other.
func Of(backend any) (Tier, error) {
	if b, ok := backend.(interface{ Tier() string }); ok {
		return Select(b.Tier())
	}
	return Select("")
}
