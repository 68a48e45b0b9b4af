//go:build cuda

package nv

/*
#include <stdint.h>
#include <cusparse.h>

static cusparseStatus_t create_csr(cusparseSpMatDescr_t *a, int64_t n, int64_t entries,
		uintptr_t offsets, uintptr_t columns, uintptr_t values, cudaDataType type) {
	return cusparseCreateCsr(a, n, n, entries, (void *)offsets, (void *)columns, (void *)values,
		CUSPARSE_INDEX_32I, CUSPARSE_INDEX_32I, CUSPARSE_INDEX_BASE_ZERO, type);
}

static cusparseStatus_t create_block(cusparseDnMatDescr_t *x, int64_t rows, int64_t columns,
		uintptr_t values, cudaDataType type) {
	return cusparseCreateDnMat(x, rows, columns, columns, (void *)values, type, CUSPARSE_ORDER_ROW);
}

// Scalars are passed as complex numbers; a real product reads only their first half.

static cusparseStatus_t spmm_size(cusparseHandle_t h, cusparseSpMatDescr_t a, cusparseDnMatDescr_t x,
		cusparseDnMatDescr_t y, cudaDataType type, size_t *size) {
	const cuDoubleComplex alpha = {2, 0}, beta = {-1, 0};
	return cusparseSpMM_bufferSize(h, CUSPARSE_OPERATION_NON_TRANSPOSE, CUSPARSE_OPERATION_NON_TRANSPOSE,
		&alpha, a, x, &beta, y, type, CUSPARSE_SPMM_CSR_ALG2, size);
}

static cusparseStatus_t spmm(cusparseHandle_t h, double scale, cusparseSpMatDescr_t a, cusparseDnMatDescr_t x,
		cusparseDnMatDescr_t y, cudaDataType type, uintptr_t work) {
	const cuDoubleComplex alpha = {scale, 0}, beta = {-1, 0};
	return cusparseSpMM(h, CUSPARSE_OPERATION_NON_TRANSPOSE, CUSPARSE_OPERATION_NON_TRANSPOSE,
		&alpha, a, x, &beta, y, type, CUSPARSE_SPMM_CSR_ALG2, (void *)work);
}
*/
import "C"

import (
	"errors"

	"gorgonia.org/cu"
)

// CSR is a square matrix in compressed sparse rows, with int32 indices from 0.
// No row may have a column twice.
type CSR struct {
	Offsets, Columns, Values cu.DevicePtr
	Field                    Field
	Order, Entries           int
}

// Recurrence multiplies a sparse matrix back and forth between two blocks of
// complex states. A block is row-major, with a state in each column.
type Recurrence struct {
	handle   C.cusparseHandle_t
	dataType C.cudaDataType
	matrix   C.cusparseSpMatDescr_t
	blocks   [2]C.cusparseDnMatDescr_t
}

// NewRecurrence describes the matrix and the blocks to cuSPARSE.
//
//nolint:gocritic // it objects to the pointer checks that cgo generates
func (l *Libraries) NewRecurrence(a CSR, blocks [2]cu.DevicePtr, states int) (*Recurrence, error) {
	r := &Recurrence{handle: l.sparse, dataType: a.Field.dataType()}
	columns := states
	if a.Field == Real {
		columns *= 2 // real and imaginary parts are columns of their own
	}
	err := sparseError("cusparseCreateCsr", C.create_csr(&r.matrix, C.int64_t(a.Order), C.int64_t(a.Entries),
		C.uintptr_t(a.Offsets), C.uintptr_t(a.Columns), C.uintptr_t(a.Values), r.dataType))
	for i := 0; i < len(blocks) && err == nil; i++ {
		err = sparseError("cusparseCreateDnMat", C.create_block(&r.blocks[i], C.int64_t(a.Order), C.int64_t(columns),
			C.uintptr_t(blocks[i]), r.dataType))
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Workspace returns the bytes of scratch memory that Step needs.
func (r *Recurrence) Workspace() (int, error) {
	var sizes [2]C.size_t
	for from := range sizes {
		status := C.spmm_size(r.handle, r.matrix, r.blocks[from], r.blocks[1-from], r.dataType, &sizes[from])
		if err := sparseError("cusparseSpMM_bufferSize", status); err != nil {
			return 0, err
		}
	}
	return int(max(sizes[0], sizes[1])), nil
}

// Step sets y = scale·A·x − y, where x is block from, 0 or 1, and y the other.
func (r *Recurrence) Step(scale float64, from int, work cu.DevicePtr) error {
	return sparseError("cusparseSpMM", C.spmm(r.handle, C.double(scale), r.matrix, r.blocks[from], r.blocks[1-from],
		r.dataType, C.uintptr_t(work)))
}

// Close destroys the descriptions, and leaves the device's memory alone.
func (r *Recurrence) Close() error {
	var errs []error
	for _, block := range r.blocks {
		if block != nil {
			errs = append(errs, sparseError("cusparseDestroyDnMat", C.cusparseDestroyDnMat(block)))
		}
	}
	if r.matrix != nil {
		errs = append(errs, sparseError("cusparseDestroySpMat", C.cusparseDestroySpMat(r.matrix)))
	}
	*r = Recurrence{}
	return errors.Join(errs...)
}
