package cpu

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/dense"
	"github.com/qwbench/qwbench/internal/eigen"
)

// The functions here allocate the results for a run of matrices all at once.

// take cuts n items off the front of a store.
func take[T any](store *[]T, n int) []T {
	items := (*store)[:n:n]
	*store = (*store)[n:]
	return items
}

// allocateSystems gives storage to systems whose vectors have their shape.
func allocateSystems(systems []eigen.System) {
	order, entries := 0, 0
	for i := range systems {
		order, entries = order+systems[i].Vectors.Rows, entries+systems[i].Vectors.Size()
	}
	values, vectors := make([]float64, order), new(dense.Buffer).Floats(entries)
	for i := range systems {
		s := &systems[i]
		s.Values, s.Vectors.Data = take(&values, s.Vectors.Rows), take(&vectors, s.Vectors.Size())
	}
}

func allocateEigenvectors(vectors []backend.Eigenvectors, systems []eigen.System) {
	var count, entries [2]int // real and complex
	for i := range systems {
		v := &systems[i].Vectors
		count[v.Parts()-1]++
		entries[v.Parts()-1] += v.Rows * v.Cols
	}
	reals, realData := make([]mat.Dense, count[0]), make([]float64, entries[0])
	complexes, complexData := make([]mat.CDense, count[1]), make([]complex128, entries[1])
	for i := range systems {
		n := systems[i].Vectors.Rows
		if systems[i].Vectors.IsComplex() {
			vectors[i].Complex = &take(&complexes, 1)[0]
			vectors[i].Complex.SetRawCMatrix(cblas128.General{Rows: n, Cols: n, Stride: n, Data: take(&complexData, n*n)})
		} else {
			vectors[i].Real = &take(&reals, 1)[0]
			vectors[i].Real.SetRawMatrix(blas64.General{Rows: n, Cols: n, Stride: n, Data: take(&realData, n*n)})
		}
	}
}

// blocks are the states of a call. Nil asks for f(H) itself.
type blocks []*mat.CDense

// rows returns the number of rows in result i, for a matrix of order n.
func (s blocks) rows(i, n int) int {
	if s == nil || n == 0 {
		return n
	}
	rows, _ := s[i].Dims()
	return rows
}

// allocate sets the results from lo to hi.
func (s blocks) allocate(results []*mat.CDense, lo, hi int, order func(i int) int) {
	entries := 0
	for i := lo; i < hi; i++ {
		entries += order(i) * s.rows(i, order(i))
	}
	headers, data := make([]mat.CDense, hi-lo), make([]complex128, entries)
	for i := lo; i < hi; i++ {
		results[i] = &headers[i-lo]
		if n, rows := order(i), s.rows(i, order(i)); rows > 0 {
			results[i].SetRawCMatrix(cblas128.General{Rows: rows, Cols: n, Stride: n, Data: take(&data, rows*n)})
		}
	}
}
