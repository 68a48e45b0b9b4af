// cuBLAS: column-major, with scalars on the host.
#include <cublas_v2.h>
// These come second, since complex.h defines I.
#include <cblas.h>
#include <complex.h>

#include "double.h"

#define INJECT_FAILURE INJECT(CUBLAS_STATUS_EXECUTION_FAILED, CUBLAS_STATUS_ALLOC_FAILED)

enum { REAL = sizeof(double), COMPLEX = sizeof(double complex) };

const char *cublasGetStatusString(cublasStatus_t status) {
	return status == CUBLAS_STATUS_SUCCESS ? "success" : "an injected failure";
}

cublasStatus_t cublasCreate(cublasHandle_t *handle) {
	ENTER;
	INJECT_FAILURE;
	*handle = (cublasHandle_t)create(BLAS_HANDLE, 0);
	return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy(cublasHandle_t handle) {
	ENTER;
	destroy(find(handle, BLAS_HANDLE));
	return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t stream) {
	ENTER;
	INJECT_FAILURE;
	set_stream(handle, BLAS_HANDLE, stream);
	return CUBLAS_STATUS_SUCCESS;
}

// A stack is an argument of a strided batched product.
struct stack {
	const void *address;
	cublasOperation_t op;
	int64_t leading, stride;
	char *data;
	size_t bytes;
};

// Finds a stack's data, given the shape of op(matrix).
static void resolve(struct stack *s, int64_t rows, int64_t columns, int64_t count, size_t element, const char *name) {
	REQUIRE(s->op == CUBLAS_OP_N || s->op == CUBLAS_OP_T || s->op == CUBLAS_OP_C, "the operation on %s is unknown", name);
	REQUIRE(s->stride > 0, "the stride of %s is not positive", name);
	int64_t one = s->op == CUBLAS_OP_N ? extent(rows, columns, s->leading, name) : extent(columns, rows, s->leading, name);
	s->data = on_device(s->address, one + (count - 1) * s->stride, element, name);
	s->bytes = (one + (count - 1) * s->stride) * element;
}

static enum CBLAS_TRANSPOSE transpose(cublasOperation_t op) {
	return op == CUBLAS_OP_N ? CblasNoTrans : op == CUBLAS_OP_T ? CblasTrans : CblasConjTrans;
}

static cublasStatus_t gemm(cublasHandle_t handle, size_t element, int64_t m, int64_t n, int64_t k, const void *alpha,
		struct stack a, struct stack b, const void *beta, struct stack c, int64_t count) {
	use_handle(handle, BLAS_HANDLE);
	require_host(alpha, "alpha");
	require_host(beta, "beta");
	REQUIRE(count > 0, "the batch is empty");
	resolve(&a, m, k, count, element, "A");
	resolve(&b, k, n, count, element, "B");
	resolve(&c, m, n, count, element, "C");
	REQUIRE(count == 1 || c.stride >= extent(m, n, c.leading, "C"), "the matrices of C overlap");
	require_apart(a.data, a.bytes, c.data, c.bytes, "A and C");
	require_apart(b.data, b.bytes, c.data, c.bytes, "B and C");
	INJECT_FAILURE;
	for (int64_t i = 0; i < count; i++) {
		void *x = a.data + i * a.stride * element, *y = b.data + i * b.stride * element, *z = c.data + i * c.stride * element;
		if (element == REAL)
			cblas_dgemm(CblasColMajor, transpose(a.op), transpose(b.op), m, n, k, *(const double *)alpha,
				x, a.leading, y, b.leading, *(const double *)beta, z, c.leading);
		else
			cblas_zgemm(CblasColMajor, transpose(a.op), transpose(b.op), m, n, k, alpha,
				x, a.leading, y, b.leading, beta, z, c.leading);
	}
	if (count > var.largest_product) var.largest_product = count;
	return CUBLAS_STATUS_SUCCESS;
}

#define STACK(pointer, operation, ld, step) ((struct stack){.address = pointer, .op = operation, .leading = ld, .stride = step})

cublasStatus_t cublasDgemmStridedBatched_64(cublasHandle_t handle, cublasOperation_t transa, cublasOperation_t transb,
		int64_t m, int64_t n, int64_t k, const double *alpha, const double *A, int64_t lda, long long strideA,
		const double *B, int64_t ldb, long long strideB, const double *beta, double *C, int64_t ldc, long long strideC,
		int64_t count) {
	ENTER;
	return gemm(handle, REAL, m, n, k, alpha, STACK(A, transa, lda, strideA), STACK(B, transb, ldb, strideB),
		beta, STACK(C, CUBLAS_OP_N, ldc, strideC), count);
}

cublasStatus_t cublasZgemmStridedBatched_64(cublasHandle_t handle, cublasOperation_t transa, cublasOperation_t transb,
		int64_t m, int64_t n, int64_t k, const cuDoubleComplex *alpha, const cuDoubleComplex *A, int64_t lda,
		long long strideA, const cuDoubleComplex *B, int64_t ldb, long long strideB, const cuDoubleComplex *beta,
		cuDoubleComplex *C, int64_t ldc, long long strideC, int64_t count) {
	ENTER;
	return gemm(handle, COMPLEX, m, n, k, alpha, STACK(A, transa, lda, strideA), STACK(B, transb, ldb, strideB),
		beta, STACK(C, CUBLAS_OP_N, ldc, strideC), count);
}

// The elements that a vector reaches over. The double has no backward strides.
static int64_t reach(int64_t n, int64_t increment) {
	REQUIRE(n > 0 && increment > 0, "a length or an increment is not positive");
	return (n - 1) * increment + 1;
}

cublasStatus_t cublasZdgmm_64(cublasHandle_t handle, cublasSideMode_t side, int64_t m, int64_t n,
		const cuDoubleComplex *A, int64_t lda, const cuDoubleComplex *X, int64_t incx, cuDoubleComplex *C, int64_t ldc) {
	ENTER;
	use_handle(handle, BLAS_HANDLE);
	REQUIRE(side == CUBLAS_SIDE_LEFT || side == CUBLAS_SIDE_RIGHT, "the side is unknown");
	int64_t a_size = extent(m, n, lda, "A"), c_size = extent(m, n, ldc, "C");
	int64_t x_size = reach(side == CUBLAS_SIDE_LEFT ? m : n, incx);
	double complex *a = on_device(A, a_size, COMPLEX, "A"), *c = on_device(C, c_size, COMPLEX, "C");
	double complex *x = on_device(X, x_size, COMPLEX, "x");
	if (a != c || lda != ldc) require_apart(a, a_size * COMPLEX, c, c_size * COMPLEX, "A and C");
	require_apart(x, x_size * COMPLEX, c, c_size * COMPLEX, "x and C");
	INJECT_FAILURE;
	for (int64_t j = 0; j < n; j++)
		for (int64_t i = 0; i < m; i++) c[i + j * ldc] = a[i + j * lda] * x[(side == CUBLAS_SIDE_LEFT ? i : j) * incx];
	return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDcopy_64(cublasHandle_t handle, int64_t n, const double *X, int64_t incx, double *Y, int64_t incy) {
	ENTER;
	use_handle(handle, BLAS_HANDLE);
	double *x = on_device(X, reach(n, incx), REAL, "x"), *y = on_device(Y, reach(n, incy), REAL, "y");
	require_apart(x, reach(n, incx) * REAL, y, reach(n, incy) * REAL, "x and y");
	INJECT_FAILURE;
	cblas_dcopy(n, x, incx, y, incy);
	return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasZaxpy_64(cublasHandle_t handle, int64_t n, const cuDoubleComplex *alpha, const cuDoubleComplex *X,
		int64_t incx, cuDoubleComplex *Y, int64_t incy) {
	ENTER;
	use_handle(handle, BLAS_HANDLE);
	require_host(alpha, "alpha");
	void *x = on_device(X, reach(n, incx), COMPLEX, "x"), *y = on_device(Y, reach(n, incy), COMPLEX, "y");
	require_apart(x, reach(n, incx) * COMPLEX, y, reach(n, incy) * COMPLEX, "x and y");
	INJECT_FAILURE;
	cblas_zaxpy(n, alpha, x, incx, y, incy);
	return CUBLAS_STATUS_SUCCESS;
}
