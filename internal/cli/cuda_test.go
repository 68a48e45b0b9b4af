//go:build !cuda

package cli

import "testing"

func TestDeviceOnADefaultBuild(t *testing.T) {
	for _, devices := range []string{"0", "1, 3", "all"} {
		wantError(t, run(t, "", "backends", "--backend", "cuda", "--device", devices), "go build -tags cuda")
	}
	for _, devices := range []string{"", "-1", "0,", "gpu0", "0,all"} {
		wantError(t, run(t, "", "backends", "--backend", "cuda", "--device", devices), "--device", "a list such as 0,1")
	}
}

func TestDeviceNeedsTheCUDABackend(t *testing.T) {
	var f cudaFlags
	if f.check("cpu") != nil || f.Set("1") != nil || f.check("cuda") != nil || f.check("cpu") == nil {
		t.Error("--device must be refused with any backend but cuda, and only then")
	}
}
