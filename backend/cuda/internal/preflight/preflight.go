//go:build cuda

// Package preflight ends the program with status 2 and a clear message if CUDA
// cannot start. Without it gorgonia.org/cu would end the program with status 1,
// which to qwbench means "not isomorphic".
//
// Of the packages whose imports are initialised, Go next initialises the first
// by import path. This path sorts before gorgonia's, so this package goes first
// as long as it imports nothing that gorgonia.org/cu does not.
package preflight

/*
#cgo LDFLAGS: -L/usr/local/cuda/lib64/stubs -lcuda
#cgo CFLAGS: -I/usr/local/cuda/include
#include <cuda.h>

#if CUDA_VERSION < 12000 || CUDA_VERSION >= 13000
#error "the CUDA backend needs the headers of CUDA 12: see docs/cuda.md"
#endif
*/
import "C"

import (
	"fmt"
	"os"
)

func init() {
	if status := C.cuInit(0); status != C.CUDA_SUCCESS {
		fmt.Fprintf(os.Stderr, "qwbench: this build needs an NVIDIA GPU, but %s: run it where nvidia-smi lists one, or build without -tags cuda\n", reason(status))
		os.Exit(2)
	}
}

//nolint:gocritic // it objects to the pointer checks that cgo generates
func reason(status C.CUresult) string {
	switch status {
	case C.CUDA_ERROR_NO_DEVICE:
		if visible, set := os.LookupEnv("CUDA_VISIBLE_DEVICES"); set {
			return fmt.Sprintf("the driver finds none (CUDA_VISIBLE_DEVICES is %q)", visible)
		}
		return "the driver finds none"
	case C.CUDA_ERROR_STUB_LIBRARY:
		return "NVIDIA's driver (libcuda.so.1) is not installed"
	}
	var text *C.char
	if C.cuGetErrorString(status, &text) != C.CUDA_SUCCESS {
		return fmt.Sprintf("the driver does not start (error %d)", status)
	}
	return fmt.Sprintf("the driver does not start (error %d, %s)", status, C.GoString(text))
}
