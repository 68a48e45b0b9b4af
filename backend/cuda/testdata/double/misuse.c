// A small, correct CUDA program that makes the one mistake its argument names,
// to show that the double catches it.
#include <cublas_v2.h>
#include <cuda.h>
#include <cusolverDn.h>
#include <cusparse.h>
#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(call) ((call) == 0 ? (void)0 : (fprintf(stderr, "%s failed\n", #call), exit(1)))

static const char *mistake;
static bool make(const char *name) { return !strcmp(mistake, name); }

static CUcontext contexts[2];
static CUstream stream;
static const double one = 1, zero = 0;

static void *upload(const void *data, size_t size) {
	CUdeviceptr address;
	CHECK(cuMemAlloc(&address, size));
	if (data) CHECK(cuMemcpyHtoD(address, data, size));
	return (void *)address;
}

static void release(void *address) { CHECK(cuMemFree((CUdeviceptr)address)); }

static void *allocate(void *unused) { return upload(unused, 8); }

static void use_memory(void) {
	double host[2] = {1, 2}, *x = upload(host, sizeof host);
	pthread_t thread;
	if (make("host-read")) printf("%g\n", *(volatile double *)x);
	if (make("other-thread") && !pthread_create(&thread, NULL, allocate, NULL)) pthread_join(thread, NULL);
	if (make("other-context")) CHECK(cuCtxSetCurrent(contexts[1]));
	if (make("empty-allocation")) upload(NULL, 0);
	if (make("use-after-free") || make("double-free")) release(x);
	if (!make("double-free")) CHECK(cuMemcpyDtoH(make("device-for-host") ? x : host, (CUdeviceptr)x, make("overrun") ? 17 : 16));
	if (!make("leak-memory")) release(x);
}

static void use_blas(void) {
	cublasHandle_t blas;
	CHECK(cublasCreate(&blas));
	CHECK(cublasSetStream(blas, stream));
	if (make("dead-stream")) CHECK(cuStreamDestroy(stream));
	double A[] = {1, 2, 3, 4, 5, 6}, B[] = {1, 10, 100}, C[2]; // 2×3 times 3×1
	double *a = upload(A, sizeof A), *b = upload(B, sizeof B), *c = upload(NULL, 2 * sizeof C);
	CHECK(cublasDgemmStridedBatched_64(blas, CUBLAS_OP_N, CUBLAS_OP_N, 2, 1, 3, make("device-scalar") ? a : &one,
		make("host-for-device") ? A : a, make("row-major") ? 3 : 2, 6, b, make("leading-dimension") ? 2 : 3, 3, &zero,
		make("aliased-product") ? a : make("misaligned") ? (double *)((char *)c + 4) : c, 2, make("zero-stride") ? 0 : 2, 1));
	CHECK(cuMemcpyDtoH(C, (CUdeviceptr)c, sizeof C));
	CHECK(C[0] != 531 || C[1] != 642);
	if (make("overlapping-batch"))
		cublasDgemmStridedBatched_64(blas, CUBLAS_OP_N, CUBLAS_OP_N, 2, 1, 1, &one, a, 2, 2, b, 1, 1, &zero, c, 2, 1, 2);
	release(a), release(b), release(c);
	if (!make("leak-handle")) CHECK(cublasDestroy(blas));
}

static void use_solver(void) {
	cusolverDnHandle_t solver;
	cusolverDnParams_t params;
	CHECK(cusolverDnCreate(&solver));
	CHECK(cusolverDnCreateParams(&params));
	double A[] = {2, 1, 99, 2, 0, 3, 99, 0}, W[4]; // the 99s are in the upper triangles
	int INFO[2];
	double *a = upload(make("unset-input") ? NULL : A, sizeof A), *w = upload(NULL, sizeof W);
	int *info = upload(NULL, make("short-info") ? sizeof(int) : sizeof INFO);
	size_t on_device, on_host;
	CHECK(cusolverDnXsyevBatched_bufferSize(solver, params, CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_LOWER, 2, CUDA_R_64F, a, 2,
		make("solver-types") ? CUDA_C_64F : CUDA_R_64F, w, CUDA_R_64F, &on_device, &on_host, make("size-limit") ? 1 << 29 : 2));
	void *work = upload(NULL, on_device - make("overstated-workspace")), *host = malloc(on_host);
	CHECK(cusolverDnXsyevBatched(solver, params, CUSOLVER_EIG_MODE_VECTOR, CUBLAS_FILL_MODE_LOWER, 2, CUDA_R_64F, a, 2,
		CUDA_R_64F, w, CUDA_R_64F, work, on_device - make("device-workspace"), host, on_host - make("host-workspace"),
		make("host-info") ? INFO : info, 2));
	CHECK(cuMemcpyDtoH(W, (CUdeviceptr)w, sizeof W));
	CHECK(!(fabs(W[0] - 1) + fabs(W[1] - 3) + fabs(W[2] + 3) + fabs(W[3] - 3) < 1e-13));
	free(host);
	release(a), release(w), release(info), release(work);
	CHECK(cusolverDnDestroyParams(params));
	CHECK(cusolverDnDestroy(solver));
}

static void use_sparse(void) {
	int OFFSETS[] = {0, 2, 2}, COLUMNS[] = {1, make("repeated-column") ? 1 : make("column-range") ? 2 : 0};
	double VALUES[] = {1, 10}, X[] = {2, 3}, Y[] = {0, 0};
	void *offsets = upload(OFFSETS, sizeof OFFSETS), *columns = upload(COLUMNS, sizeof COLUMNS);
	void *values = upload(VALUES, sizeof VALUES), *x = upload(X, sizeof X), *y = upload(Y, sizeof Y);
	cusparseHandle_t sparse;
	cusparseSpMatDescr_t a;
	cusparseDnMatDescr_t b, c;
	CHECK(cusparseCreate(&sparse));
	CHECK(cusparseCreateCsr(&a, 2, 2, 2, offsets, columns, values, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I,
		CUSPARSE_INDEX_BASE_ZERO, make("sparse-types") ? CUDA_C_64F : CUDA_R_64F));
	CHECK(cusparseCreateDnMat(&b, make("sparse-shapes") ? 1 : 2, 1, 1, x, CUDA_R_64F, CUSPARSE_ORDER_ROW));
	CHECK(cusparseCreateDnMat(&c, 2, 1, 1, y, CUDA_R_64F, CUSPARSE_ORDER_ROW));
	const cusparseOperation_t plain = CUSPARSE_OPERATION_NON_TRANSPOSE;
	size_t size;
	CHECK(cusparseSpMM_bufferSize(sparse, plain, plain, &one, a, b, &zero, c, CUDA_R_64F, CUSPARSE_SPMM_CSR_ALG2, &size));
	void *work = upload(NULL, size - make("sparse-workspace"));
	CHECK(cusparseSpMM(sparse, plain, plain, &one, a, b, &zero, c, CUDA_R_64F, CUSPARSE_SPMM_CSR_ALG2, work));
	CHECK(cuMemcpyDtoH(Y, (CUdeviceptr)y, sizeof Y));
	CHECK(Y[0] != 23 || Y[1] != 0);
	release(offsets), release(columns), release(values), release(x), release(y), release(work);
	if (!make("leak-descriptor")) CHECK(cusparseDestroyDnMat(b));
	CHECK(cusparseDestroyDnMat(c));
	CHECK(cusparseDestroySpMat(a));
	CHECK(cusparseDestroy(sparse));
}

int main(int argc, char **argv) {
	mistake = argc > 1 ? argv[1] : "";
	if (!make("no-init")) CHECK(cuInit(0));
	for (int device = 0; device < 2; device++) CHECK(cuDevicePrimaryCtxRetain(&contexts[device], device));
	if (!make("no-context")) CHECK(cuCtxSetCurrent(contexts[0]));
	CHECK(cuStreamCreate(&stream, make("non-blocking") ? CU_STREAM_NON_BLOCKING : CU_STREAM_DEFAULT));
	use_memory();
	use_blas();
	use_solver();
	use_sparse();
	if (!make("leak-stream")) CHECK(cuStreamDestroy(stream));
	for (int device = 0; device < 2; device++) CHECK(cuDevicePrimaryCtxRelease(device));
	return 0;
}
