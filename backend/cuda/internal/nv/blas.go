//go:build cuda

package nv

/*
#include <stdint.h>
#include <cublas_v2.h>

static cublasStatus_t dgemm(cublasHandle_t h, cublasOperation_t op, int64_t m, int64_t n,
		uintptr_t a, uintptr_t b, uintptr_t c, int64_t count) {
	const double one = 1, zero = 0;
	return cublasDgemmStridedBatched_64(h, CUBLAS_OP_N, op, m, n, n, &one,
		(const double *)a, m, m * n, (const double *)b, n, n * n, &zero, (double *)c, m, m * n, count);
}

static cublasStatus_t zgemm(cublasHandle_t h, cublasOperation_t op, int64_t m, int64_t n,
		uintptr_t a, uintptr_t b, uintptr_t c, int64_t count) {
	const cuDoubleComplex one = {1, 0}, zero = {0, 0};
	return cublasZgemmStridedBatched_64(h, CUBLAS_OP_N, op, m, n, n, &one,
		(const cuDoubleComplex *)a, m, m * n, (const cuDoubleComplex *)b, n, n * n,
		&zero, (cuDoubleComplex *)c, m, m * n, count);
}

static cublasStatus_t zdgmm(cublasHandle_t h, int64_t m, int64_t n, uintptr_t a, uintptr_t x, uintptr_t c) {
	return cublasZdgmm_64(h, CUBLAS_SIDE_RIGHT, m, n, (const cuDoubleComplex *)a, m,
		(const cuDoubleComplex *)x, 1, (cuDoubleComplex *)c, m);
}

static cublasStatus_t dcopy(cublasHandle_t h, int64_t n, uintptr_t x, uintptr_t y, int64_t incy) {
	return cublasDcopy_64(h, n, (const double *)x, 1, (double *)y, incy);
}

static cublasStatus_t zaxpy(cublasHandle_t h, int64_t n, double re, double im, uintptr_t x, uintptr_t y) {
	const cuDoubleComplex alpha = {re, im};
	return cublasZaxpy_64(h, n, &alpha, (const cuDoubleComplex *)x, 1, (cuDoubleComplex *)y, 1);
}
*/
import "C"

import "gorgonia.org/cu"

// Squares is a stack of square matrices.
type Squares struct {
	Data         cu.DevicePtr
	Field        Field
	Order, Count int
}

// Multiply sets dst = x·u for each matrix u, where dst and x are stacks of
// complex matrices with so many rows.
func (l *Libraries) Multiply(dst, x cu.DevicePtr, rows int, u Squares) error {
	return l.gemm(dst, x, rows, u, C.CUBLAS_OP_N)
}

// MultiplyAdjoint is Multiply with uᴴ in place of u.
func (l *Libraries) MultiplyAdjoint(dst, x cu.DevicePtr, rows int, u Squares) error {
	if u.Field == Real {
		return l.gemm(dst, x, rows, u, C.CUBLAS_OP_T)
	}
	return l.gemm(dst, x, rows, u, C.CUBLAS_OP_C)
}

func (l *Libraries) gemm(dst, x cu.DevicePtr, rows int, u Squares, op C.cublasOperation_t) error {
	m, n, count := C.int64_t(rows), C.int64_t(u.Order), C.int64_t(u.Count)
	a, b, c := C.uintptr_t(x), C.uintptr_t(u.Data), C.uintptr_t(dst)
	if u.Field == Real {
		// To a real right factor, a complex matrix is a real one with twice the rows.
		return blasError("cublasDgemmStridedBatched", C.dgemm(l.blas, op, 2*m, n, a, b, c, count))
	}
	return blasError("cublasZgemmStridedBatched", C.zgemm(l.blas, op, m, n, a, b, c, count))
}

// ScaleColumns sets dst = x·diag(weights), all complex. dst may be x.
func (l *Libraries) ScaleColumns(dst, x cu.DevicePtr, rows, columns int, weights cu.DevicePtr) error {
	return blasError("cublasZdgmm", C.zdgmm(l.blas, C.int64_t(rows), C.int64_t(columns),
		C.uintptr_t(x), C.uintptr_t(weights), C.uintptr_t(dst)))
}

// Widen copies n real numbers into n complex ones.
func (l *Libraries) Widen(dst, src cu.DevicePtr, n int) error {
	if err := l.Zero(dst, Complex.Bytes(n)); err != nil {
		return err
	}
	return blasError("cublasDcopy", C.dcopy(l.blas, C.int64_t(n), C.uintptr_t(src), C.uintptr_t(dst), 2))
}

// Zero clears so many bytes.
func (l *Libraries) Zero(dst cu.DevicePtr, bytes int) error {
	return Wrap("cuMemsetD8Async", cu.MemsetD8Async(dst, 0, int64(bytes), l.stream))
}

// AddScaled adds alpha·x to dst, over n complex numbers.
func (l *Libraries) AddScaled(dst cu.DevicePtr, alpha complex128, x cu.DevicePtr, n int) error {
	if alpha == 0 {
		return nil
	}
	return blasError("cublasZaxpy", C.zaxpy(l.blas, C.int64_t(n), C.double(real(alpha)), C.double(imag(alpha)),
		C.uintptr_t(x), C.uintptr_t(dst)))
}
