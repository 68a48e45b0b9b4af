// cuSPARSE: the product of a CSR matrix with a dense one.
#include <cusparse.h>
// These come second, since complex.h defines I.
#include <complex.h>
#include <stdlib.h>
#include <string.h>

#include "double.h"

#define INJECT_FAILURE INJECT(CUSPARSE_STATUS_EXECUTION_FAILED, CUSPARSE_STATUS_ALLOC_FAILED)

struct sparse {
	int64_t rows, columns, entries;
	void *offsets, *indices, *values;
	cudaDataType type;
};

struct dense {
	int64_t rows, columns, row_step, column_step, size;
	void *values;
	cudaDataType type;
};

static size_t size_of(cudaDataType type) {
	REQUIRE(type == CUDA_R_64F || type == CUDA_C_64F, "the data type is not double precision");
	return type == CUDA_R_64F ? sizeof(double) : sizeof(double complex);
}

const char *cusparseGetErrorString(cusparseStatus_t status) {
	return status == CUSPARSE_STATUS_SUCCESS ? "success" : "an injected failure";
}

cusparseStatus_t cusparseCreate(cusparseHandle_t *handle) {
	ENTER;
	INJECT_FAILURE;
	*handle = (cusparseHandle_t)create(SPARSE_HANDLE, 0);
	return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseDestroy(cusparseHandle_t handle) {
	ENTER;
	destroy(find(handle, SPARSE_HANDLE));
	return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseSetStream(cusparseHandle_t handle, cudaStream_t stream) {
	ENTER;
	INJECT_FAILURE;
	set_stream(handle, SPARSE_HANDLE, stream);
	return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseCreateCsr(cusparseSpMatDescr_t *descriptor, int64_t rows, int64_t columns, int64_t entries,
		void *offsets, void *indices, void *values, cusparseIndexType_t offset_type, cusparseIndexType_t index_type,
		cusparseIndexBase_t base, cudaDataType type) {
	ENTER;
	REQUIRE(offset_type == CUSPARSE_INDEX_32I && index_type == CUSPARSE_INDEX_32I && base == CUSPARSE_INDEX_BASE_ZERO,
		"the double has only 32-bit indices from zero");
	REQUIRE(rows > 0 && columns > 0 && rows < INT32_MAX && columns <= INT32_MAX && entries <= INT32_MAX, "a size is out of range");
	REQUIRE(entries <= rows * columns, "there are more entries than places");
	INJECT_FAILURE;
	struct object *object = create(SPARSE_MATRIX, sizeof(struct sparse));
	*(struct sparse *)object->data = (struct sparse){rows, columns, entries, offsets, indices, values, type};
	*descriptor = (cusparseSpMatDescr_t)object;
	return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseDestroySpMat(cusparseConstSpMatDescr_t descriptor) {
	ENTER;
	destroy(find(descriptor, SPARSE_MATRIX));
	return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseCreateDnMat(cusparseDnMatDescr_t *descriptor, int64_t rows, int64_t columns, int64_t ld,
		void *values, cudaDataType type, cusparseOrder_t order) {
	ENTER;
	REQUIRE(order == CUSPARSE_ORDER_ROW || order == CUSPARSE_ORDER_COL, "the order is unknown");
	bool by_rows = order == CUSPARSE_ORDER_ROW;
	extent(by_rows ? columns : rows, by_rows ? rows : columns, ld, "the matrix");
	INJECT_FAILURE;
	struct object *object = create(DENSE_MATRIX, sizeof(struct dense));
	*(struct dense *)object->data =
		(struct dense){rows, columns, by_rows ? ld : 1, by_rows ? 1 : ld, ld * (by_rows ? rows : columns), values, type};
	*descriptor = (cusparseDnMatDescr_t)object;
	return CUSPARSE_STATUS_SUCCESS;
}

cusparseStatus_t cusparseDestroyDnMat(cusparseConstDnMatDescr_t descriptor) {
	ENTER;
	destroy(find(descriptor, DENSE_MATRIX));
	return CUSPARSE_STATUS_SUCCESS;
}

// The arguments that the product and its bufferSize share.
#define PRODUCT_PARAMETERS                                                                                \
	cusparseHandle_t handle, cusparseOperation_t opA, cusparseOperation_t opB, const void *alpha,         \
		cusparseConstSpMatDescr_t A, cusparseConstDnMatDescr_t B, const void *beta, cusparseDnMatDescr_t C, \
		cudaDataType type, cusparseSpMMAlg_t algorithm
#define PRODUCT_ARGUMENTS handle, opA, opB, alpha, A, B, beta, C, type, algorithm

// A product holds descriptions whose pointers the host can read.
struct product {
	struct sparse a;
	struct dense b, c;
	size_t workspace;
};

static struct product describe(PRODUCT_PARAMETERS) {
	use_handle(handle, SPARSE_HANDLE);
	require_host(alpha, "alpha");
	require_host(beta, "beta");
	REQUIRE(opA == CUSPARSE_OPERATION_NON_TRANSPOSE && opB == opA, "the double has no transposed products");
	REQUIRE(algorithm == CUSPARSE_SPMM_ALG_DEFAULT || algorithm == CUSPARSE_SPMM_CSR_ALG1 ||
			algorithm == CUSPARSE_SPMM_CSR_ALG2 || algorithm == CUSPARSE_SPMM_CSR_ALG3, "the algorithm is not for CSR");
	struct sparse a = *(struct sparse *)find(A, SPARSE_MATRIX)->data;
	struct dense b = *(struct dense *)find(B, DENSE_MATRIX)->data, c = *(struct dense *)find(C, DENSE_MATRIX)->data;
	REQUIRE(a.type == type && b.type == type && c.type == type, "the data types do not go together");
	REQUIRE(a.columns == b.rows && a.rows == c.rows && b.columns == c.columns, "the shapes do not go together");
	size_t element = size_of(type);
	a.offsets = on_device(a.offsets, a.rows + 1, sizeof(int32_t), "the offsets");
	a.indices = on_device(a.indices, a.entries, sizeof(int32_t), "the columns");
	a.values = on_device(a.values, a.entries, element, "the values");
	b.values = on_device(b.values, b.size, element, "B");
	c.values = on_device(c.values, c.size, element, "C");
	require_apart(b.values, b.size * element, c.values, c.size * element, "B and C");
	return (struct product){a, b, c, 300 + a.entries / 4};
}

cusparseStatus_t cusparseSpMM_bufferSize(PRODUCT_PARAMETERS, size_t *size) {
	ENTER;
	struct product p = describe(PRODUCT_ARGUMENTS);
	INJECT_FAILURE;
	*size = p.workspace;
	return CUSPARSE_STATUS_SUCCESS;
}

static void check_structure(struct sparse a) {
	const int32_t *offsets = a.offsets, *indices = a.indices;
	int64_t *seen_before = calloc(a.columns, sizeof *seen_before); // 1 + the last row with each column
	REQUIRE(offsets[0] == 0 && offsets[a.rows] == a.entries, "the offsets do not span the entries");
	for (int64_t i = 0; i < a.rows; i++) {
		REQUIRE(offsets[i] <= offsets[i + 1] && offsets[i + 1] <= a.entries, "the offsets are out of order");
		for (int32_t e = offsets[i]; e < offsets[i + 1]; e++) {
			REQUIRE(indices[e] >= 0 && indices[e] < a.columns, "a column is out of range");
			REQUIRE(seen_before[indices[e]] != i + 1, "a row has a column twice");
			seen_before[indices[e]] = i + 1;
		}
	}
	free(seen_before);
}

static double complex load(const void *array, int64_t i, cudaDataType type) {
	return type == CUDA_R_64F ? ((const double *)array)[i] : ((const double complex *)array)[i];
}

cusparseStatus_t cusparseSpMM(PRODUCT_PARAMETERS, void *buffer) {
	ENTER;
	struct product p = describe(PRODUCT_ARGUMENTS);
	memset(on_device(buffer, p.workspace, 1, "the workspace"), 0xff, p.workspace);
	check_structure(p.a);
	INJECT_FAILURE;
	const int32_t *offsets = p.a.offsets, *indices = p.a.indices;
	for (int64_t i = 0; i < p.c.rows; i++) {
		for (int64_t j = 0; j < p.c.columns; j++) {
			double complex sum = 0;
			for (int32_t e = offsets[i]; e < offsets[i + 1]; e++)
				sum += load(p.a.values, e, type) * load(p.b.values, indices[e] * p.b.row_step + j * p.b.column_step, type);
			int64_t at = i * p.c.row_step + j * p.c.column_step;
			sum = load(alpha, 0, type) * sum + load(beta, 0, type) * load(p.c.values, at, type);
			memcpy((char *)p.c.values + at * size_of(type), &sum, size_of(type));
		}
	}
	var.sparse_products++;
	return CUSPARSE_STATUS_SUCCESS;
}
