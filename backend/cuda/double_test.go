//go:build cuda

package cuda

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The other tests mean little unless the double is strict.
func TestDoubleCatchesMisuse(t *testing.T) {
	needDouble(t)
	run := func(mistake string) (output string, state *os.ProcessState) {
		cmd := exec.CommandContext(t.Context(), filepath.Join(os.Getenv("CUDA_DOUBLE_DIR"), "misuse"), mistake)
		cmd.Env, cmd.Dir = append(os.Environ(), "CUDA_DOUBLE=devices=2"), t.TempDir()
		text, err := cmd.CombinedOutput()
		if cmd.ProcessState == nil {
			t.Fatal(err)
		}
		return string(text), cmd.ProcessState
	}
	if output, state := run("none"); !state.Success() {
		t.Fatalf("the correct program ended with %v: %s", state, output)
	}
	if _, state := run("host-read"); !strings.Contains(state.String(), "segmentation fault") {
		t.Errorf("reading device memory on the host ended with %v", state)
	}
	for mistake, want := range map[string]string{
		"no-init":              "cuInit has not succeeded",
		"no-context":           "no context is current",
		"other-thread":         "no context is current",
		"other-context":        "the source belongs to another context",
		"non-blocking":         "would race",
		"dead-stream":          "not a live stream",
		"empty-allocation":     "the size is 0",
		"use-after-free":       "the source is not in device memory",
		"double-free":          "not a live device buffer",
		"overrun":              "the source overruns",
		"misaligned":           "C is not aligned",
		"device-for-host":      "the destination is not in host memory",
		"host-for-device":      "A is not in device memory",
		"device-scalar":        "alpha is not in host memory",
		"row-major":            "A overruns",
		"leading-dimension":    "the leading dimension of B is too small",
		"zero-stride":          "the stride of C",
		"aliased-product":      "A and C overlap",
		"overlapping-batch":    "the matrices of C overlap",
		"solver-types":         "the data types do not go together",
		"size-limit":           "over the limit",
		"unset-input":          "an entry of A is unset",
		"short-info":           "info overruns",
		"host-info":            "info is not in device memory",
		"device-workspace":     "the device workspace is too small",
		"host-workspace":       "the host workspace is too small",
		"overstated-workspace": "the workspace overruns",
		"repeated-column":      "a row has a column twice",
		"column-range":         "a column is out of range",
		"sparse-types":         "the data types do not go together",
		"sparse-shapes":        "the shapes do not go together",
		"sparse-workspace":     "the workspace overruns",
		"leak-memory":          "a device buffer has leaked",
		"leak-handle":          "a cuBLAS handle has leaked",
		"leak-descriptor":      "a dense descriptor has leaked",
		"leak-stream":          "a stream has leaked",
	} {
		if output, state := run(mistake); state.ExitCode() != 70 || !strings.Contains(output, want) {
			t.Errorf("%s: want status 70 and %q, got %v and %q", mistake, want, state, output)
		}
	}
}
