// Package sparse applies Chebyshev series of a sparse Hermitian matrix to states.
package sparse
