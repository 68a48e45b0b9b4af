//go:build cuda

package nv

/*
#include <stdint.h>
#include <stdlib.h>
#include <cusolverDn.h>

#if CUSOLVER_VERSION < 11701
#error "the CUDA backend needs cusolverDnXsyevBatched, from CUDA 12.6.2 or later: see docs/cuda.md"
#endif

static cusolverStatus_t syev_size(cusolverDnHandle_t h, cusolverDnParams_t p, cudaDataType type, int64_t n,
		int64_t count, uintptr_t a, uintptr_t w, size_t *on_device, size_t *on_host) {
	if (count == 1)
		return cusolverDnXsyevd_bufferSize(h, p, CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_LOWER, n,
			type, (void *)a, n, CUDA_R_64F, (void *)w, type, on_device, on_host);
	return cusolverDnXsyevBatched_bufferSize(h, p, CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_LOWER, n,
		type, (void *)a, n, CUDA_R_64F, (void *)w, type, on_device, on_host, count);
}

static cusolverStatus_t syev(cusolverDnHandle_t h, cusolverDnParams_t p, cudaDataType type, int64_t n,
		int64_t count, uintptr_t a, uintptr_t w, uintptr_t device, size_t on_device, void *host, size_t on_host,
		uintptr_t info) {
	if (count == 1)
		return cusolverDnXsyevd(h, p, CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_LOWER, n,
			type, (void *)a, n, CUDA_R_64F, (void *)w, type, (void *)device, on_device, host, on_host, (int *)info);
	return cusolverDnXsyevBatched(h, p, CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_LOWER, n,
		type, (void *)a, n, CUDA_R_64F, (void *)w, type, (void *)device, on_device, host, on_host, (int *)info, count);
}
*/
import "C"

import (
	"errors"

	"gorgonia.org/cu"
)

// Eigenproblem is a stack of Hermitian matrices, given by their lower
// triangles, with room for what the solver finds. With more than one matrix,
// Order²·Count must fit in an int32.
type Eigenproblem struct {
	Squares
	Values cu.DevicePtr // Order float64s for each matrix
	Info   cu.DevicePtr // an int32 for each matrix, which is 0 if it converged
}

func (e Eigenproblem) routine() string {
	if e.Count == 1 {
		return "cusolverDnXsyevd"
	}
	return "cusolverDnXsyevBatched"
}

// Workspace is the scratch memory that the solver asks for, in bytes.
type Workspace struct{ Device, Host int }

// EigenWorkspace returns what Eigen needs for a problem.
func (l *Libraries) EigenWorkspace(e Eigenproblem) (Workspace, error) {
	var device, host C.size_t
	status := C.syev_size(l.solver, l.params, e.Field.dataType(), C.int64_t(e.Order), C.int64_t(e.Count),
		C.uintptr_t(e.Data), C.uintptr_t(e.Values), &device, &host)
	return Workspace{int(device), int(host)}, solverError(e.routine()+"_bufferSize", status)
}

// Eigen overwrites each matrix with its eigenvectors, in columns, by ascending
// eigenvalue. It waits for the stream, which may be using the host workspace.
func (l *Libraries) Eigen(e Eigenproblem, size Workspace, work cu.DevicePtr) error {
	host := C.malloc(C.size_t(size.Host))
	defer C.free(host)
	status := C.syev(l.solver, l.params, e.Field.dataType(), C.int64_t(e.Order), C.int64_t(e.Count),
		C.uintptr_t(e.Data), C.uintptr_t(e.Values), C.uintptr_t(work), C.size_t(size.Device),
		host, C.size_t(size.Host), C.uintptr_t(e.Info))
	return errors.Join(solverError(e.routine(), status), l.Wait())
}

// Wait returns when the stream has done all its work.
func (l *Libraries) Wait() error { return Wrap("cuStreamSynchronize", l.stream.Synchronize()) }
