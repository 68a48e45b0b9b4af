// cuSOLVER: the Hermitian eigensolvers of its generic interface.
#include <cusolverDn.h>
// These come second, since complex.h defines I.
#include <lapacke.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "double.h"

#define INJECT_FAILURE INJECT(CUSOLVER_STATUS_EXECUTION_FAILED, CUSOLVER_STATUS_ALLOC_FAILED)

cusolverStatus_t cusolverDnCreate(cusolverDnHandle_t *handle) {
	ENTER;
	INJECT_FAILURE;
	*handle = (cusolverDnHandle_t)create(SOLVER_HANDLE, 0);
	return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDestroy(cusolverDnHandle_t handle) {
	ENTER;
	destroy(find(handle, SOLVER_HANDLE));
	return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnSetStream(cusolverDnHandle_t handle, cudaStream_t stream) {
	ENTER;
	INJECT_FAILURE;
	set_stream(handle, SOLVER_HANDLE, stream);
	return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnCreateParams(cusolverDnParams_t *params) {
	ENTER;
	INJECT_FAILURE;
	*params = (cusolverDnParams_t)create(SOLVER_PARAMS, 0);
	return CUSOLVER_STATUS_SUCCESS;
}

cusolverStatus_t cusolverDnDestroyParams(cusolverDnParams_t params) {
	ENTER;
	destroy(find(params, SOLVER_PARAMS));
	return CUSOLVER_STATUS_SUCCESS;
}

// The arguments that a solver and its bufferSize share.
#define PROBLEM_PARAMETERS(constness)                                                                           \
	cusolverDnHandle_t handle, cusolverDnParams_t params, cusolverEigMode_t jobz, cublasFillMode_t uplo,        \
		int64_t n, cudaDataType typeA, constness void *A, int64_t lda, cudaDataType typeW, constness void *W, \
		cudaDataType compute
#define PROBLEM_ARGUMENTS handle, params, jobz, uplo, n, typeA, A, lda, typeW, W, compute

struct problem {
	char *a, jobz, uplo;
	double *w;
	int64_t n, lda, count;
	size_t element, a_bytes, w_bytes, on_device, on_host;
};

static struct problem describe(PROBLEM_PARAMETERS(const), int64_t count, bool batched) {
	use_handle(handle, SOLVER_HANDLE);
	find(params, SOLVER_PARAMS);
	REQUIRE(jobz == CUSOLVER_EIG_MODE_VECTOR || jobz == CUSOLVER_EIG_MODE_NOVECTOR, "jobz is unknown");
	REQUIRE(uplo == CUBLAS_FILL_MODE_LOWER || uplo == CUBLAS_FILL_MODE_UPPER, "uplo is unknown");
	REQUIRE((typeA == CUDA_R_64F || typeA == CUDA_C_64F) && typeW == CUDA_R_64F && compute == typeA,
		"the data types do not go together");
	extent(n, n, lda, "A");
	REQUIRE(count > 0, "the batch is empty");
	REQUIRE(!batched || n * lda * count <= INT32_MAX, "n*lda*batchSize is over the limit");
	size_t element = typeA == CUDA_R_64F ? 8 : 16;
	return (struct problem){
		.a = on_device(A, n * lda * count, element, "A"),
		.w = on_device(W, n * count, sizeof(double), "W"),
		.jobz = jobz == CUSOLVER_EIG_MODE_VECTOR ? 'V' : 'N',
		.uplo = uplo == CUBLAS_FILL_MODE_LOWER ? 'L' : 'U',
		.n = n, .lda = lda, .count = count, .element = element,
		.a_bytes = n * lda * count * element,
		.w_bytes = n * count * sizeof(double),
		// The real sizes are not documented. These differ between the solvers, so
		// that one's cannot stand in for the other's.
		.on_device = count * (batched ? 4 * n * n + 100 : 2 * n * n + 300) * element,
		.on_host = batched ? 24 * count : 16 * n,
	};
}

static cusolverStatus_t report_sizes(struct problem p, size_t *on_device, size_t *on_host) {
	INJECT_FAILURE;
	*on_device = p.on_device;
	*on_host = p.on_host;
	return CUSOLVER_STATUS_SUCCESS;
}

// Entries must have been written, and must not need the scaling that LAPACK
// does and cuSOLVER does not promise.
static void check_triangle(struct problem p, const double *a) {
	int64_t parts = p.element / sizeof(double);
	for (int64_t j = 0; j < p.n; j++) {
		for (int64_t i = p.uplo == 'L' ? j : 0; i < (p.uplo == 'L' ? p.n : j + 1); i++) {
			const double *entry = a + (i + j * p.lda) * parts;
			REQUIRE(fabs(entry[0]) < 1e150 && fabs(entry[parts - 1]) < 1e150, "an entry of A is unset, not finite or huge");
			REQUIRE(i != j || parts == 1 || entry[1] == 0, "the diagonal of A is not real");
		}
	}
}

static int solve_one(struct problem p, void *a, double *w) {
	check_triangle(p, a);
	if (var.diverge && *(double *)a < 0) { // leave numbers that look like an answer
		memset(w, 0, p.n * sizeof *w);
		return 1;
	}
	if (p.element == sizeof(double)) return LAPACKE_dsyevd(LAPACK_COL_MAJOR, p.jobz, p.uplo, p.n, a, p.lda, w);
	return LAPACKE_zheevd(LAPACK_COL_MAJOR, p.jobz, p.uplo, p.n, a, p.lda, w);
}

static cusolverStatus_t solve(struct problem p, void *device, size_t device_bytes, void *host, size_t host_bytes, int *INFO) {
	REQUIRE(device_bytes >= p.on_device, "the device workspace is too small");
	REQUIRE(host_bytes >= p.on_host, "the host workspace is too small");
	void *work = on_device(device, device_bytes, 1, "the workspace");
	int *info = on_device(INFO, p.count, sizeof(int), "info");
	require_host(host, "the host workspace");
	const void *starts[] = {p.a, p.w, work, info};
	size_t sizes[] = {p.a_bytes, p.w_bytes, device_bytes, p.count * sizeof(int)};
	for (int i = 0; i < 4; i++)
		for (int j = 0; j < i; j++) require_apart(starts[i], sizes[i], starts[j], sizes[j], "A, W, info and the workspace");
	memset(work, 0xff, device_bytes);
	memset(host, 0xff, host_bytes);
	INJECT_FAILURE;
	for (int64_t i = 0; i < p.count; i++) info[i] = solve_one(p, p.a + i * p.n * p.lda * p.element, p.w + i * p.n);
	var.solver_calls++;
	var.solved += p.count;
	if (current_device() != 0) var.solved_off_gpu_0 += p.count;
	if (p.count > var.largest_solve) var.largest_solve = p.count;
	return CUSOLVER_STATUS_SUCCESS;
}

// Stands for the time that a GPU is busy, so it is spent without the lock.
static void take_time(void) {
	var.held++;
	if (var.solver_delay_ms) usleep(1000 * var.solver_delay_ms);
	while (var.hold) usleep(200);
	var.held--;
}

cusolverStatus_t cusolverDnXsyevd_bufferSize(PROBLEM_PARAMETERS(const), size_t *on_device, size_t *on_host) {
	ENTER;
	return report_sizes(describe(PROBLEM_ARGUMENTS, 1, false), on_device, on_host);
}

cusolverStatus_t cusolverDnXsyevBatched_bufferSize(PROBLEM_PARAMETERS(const), size_t *on_device, size_t *on_host, int64_t count) {
	ENTER;
	return report_sizes(describe(PROBLEM_ARGUMENTS, count, true), on_device, on_host);
}

cusolverStatus_t cusolverDnXsyevd(PROBLEM_PARAMETERS(), void *device, size_t device_bytes, void *host, size_t host_bytes, int *info) {
	take_time();
	ENTER;
	return solve(describe(PROBLEM_ARGUMENTS, 1, false), device, device_bytes, host, host_bytes, info);
}

cusolverStatus_t cusolverDnXsyevBatched(PROBLEM_PARAMETERS(), void *device, size_t device_bytes, void *host, size_t host_bytes,
		int *info, int64_t count) {
	take_time();
	ENTER;
	return solve(describe(PROBLEM_ARGUMENTS, count, true), device, device_bytes, host, host_bytes, info);
}
