//go:build cuda

// Package nv binds the calls to cuBLAS, cuSOLVER and cuSPARSE that the backend
// needs and gorgonia.org/cu lacks.
//
// Dense matrices are column-major and packed, and a stack is matrices of one
// shape laid end to end. Every call must come from the thread whose current
// context opened the Libraries. Calls only queue work on the stream, unless
// they say that they wait.
//
// Device addresses cross into C as integers, since Go may hold a pointer only
// to memory that it can read.
package nv

/*
#cgo CFLAGS: -I/usr/local/cuda/include
#cgo LDFLAGS: -L/usr/local/cuda/lib64 -lcusolver -lcusparse -lcublas
#include <cublas_v2.h>
#include <cusolverDn.h>
#include <cusparse.h>
*/
import "C"

import (
	"errors"
	"fmt"
	"unsafe"

	"gorgonia.org/cu"

	_ "github.com/qwbench/qwbench/backend/cuda/internal/preflight" // must be linked wherever cu is
)

// Field is the type of a matrix's entries.
type Field int

// The fields. Each has as its value the size of an entry in bytes.
const (
	Real    Field = 8
	Complex Field = 16
)

// Bytes returns the size of so many entries.
func (f Field) Bytes(entries int) int { return int(f) * entries }

func (f Field) dataType() C.cudaDataType {
	if f == Real {
		return C.CUDA_R_64F
	}
	return C.CUDA_C_64F
}

// Libraries holds a handle to each library, all working on one stream.
type Libraries struct {
	stream cu.Stream
	blas   C.cublasHandle_t
	solver C.cusolverDnHandle_t
	params C.cusolverDnParams_t
	sparse C.cusparseHandle_t
}

// Open starts the libraries in the current context.
func Open(stream cu.Stream) (*Libraries, error) {
	l := &Libraries{stream: stream}
	if err := l.open(C.cudaStream_t(unsafe.Pointer(stream.C()))); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

//nolint:gocritic // it objects to the pointer checks that cgo generates
func (l *Libraries) open(stream C.cudaStream_t) error {
	if err := blasError("cublasCreate", C.cublasCreate(&l.blas)); err != nil {
		return err
	}
	if err := solverError("cusolverDnCreate", C.cusolverDnCreate(&l.solver)); err != nil {
		return err
	}
	if err := sparseError("cusparseCreate", C.cusparseCreate(&l.sparse)); err != nil {
		return err
	}
	return errors.Join(
		solverError("cusolverDnCreateParams", C.cusolverDnCreateParams(&l.params)),
		blasError("cublasSetStream", C.cublasSetStream(l.blas, stream)),
		solverError("cusolverDnSetStream", C.cusolverDnSetStream(l.solver, stream)),
		sparseError("cusparseSetStream", C.cusparseSetStream(l.sparse, stream)))
}

// Close destroys the handles.
func (l *Libraries) Close() error {
	var errs []error
	if l.sparse != nil {
		errs = append(errs, sparseError("cusparseDestroy", C.cusparseDestroy(l.sparse)))
	}
	if l.params != nil {
		errs = append(errs, solverError("cusolverDnDestroyParams", C.cusolverDnDestroyParams(l.params)))
	}
	if l.solver != nil {
		errs = append(errs, solverError("cusolverDnDestroy", C.cusolverDnDestroy(l.solver)))
	}
	if l.blas != nil {
		errs = append(errs, blasError("cublasDestroy", C.cublasDestroy(l.blas)))
	}
	*l = Libraries{}
	return errors.Join(errs...)
}

// The libraries' own failures to allocate wrap cu.OutOfMemory, as the driver's do.

func blasError(call string, status C.cublasStatus_t) error {
	switch status {
	case C.CUBLAS_STATUS_SUCCESS:
		return nil
	case C.CUBLAS_STATUS_ALLOC_FAILED:
		return Wrap(call, cu.OutOfMemory)
	}
	return fmt.Errorf("%s: %s", call, C.GoString(C.cublasGetStatusString(status)))
}

func sparseError(call string, status C.cusparseStatus_t) error {
	switch status {
	case C.CUSPARSE_STATUS_SUCCESS:
		return nil
	case C.CUSPARSE_STATUS_ALLOC_FAILED:
		return Wrap(call, cu.OutOfMemory)
	}
	return fmt.Errorf("%s: %s", call, C.GoString(C.cusparseGetErrorString(status)))
}

func solverError(call string, status C.cusolverStatus_t) error {
	text := "failed" // cuSOLVER has no call that describes a status
	switch status {
	case C.CUSOLVER_STATUS_SUCCESS:
		return nil
	case C.CUSOLVER_STATUS_ALLOC_FAILED:
		return Wrap(call, cu.OutOfMemory)
	case C.CUSOLVER_STATUS_NOT_INITIALIZED:
		text = "the library could not start"
	case C.CUSOLVER_STATUS_INVALID_VALUE:
		text = "the problem is too large for cuSOLVER, or an argument is invalid"
	case C.CUSOLVER_STATUS_ARCH_MISMATCH, C.CUSOLVER_STATUS_NOT_SUPPORTED:
		text = "not supported on this GPU"
	case C.CUSOLVER_STATUS_EXECUTION_FAILED:
		text = "a kernel failed"
	}
	return fmt.Errorf("%s: %s (status %d)", call, text, status)
}

// Wrap names the call that an error came from. It keeps nil.
func Wrap(call string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", call, err)
}
