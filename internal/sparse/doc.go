// Package sparse applies Chebyshev series of a sparse Hermitian matrix to states.
//
// [New] renumbers the rows if that helps (order.go) and packs them into
// tiles (pack.go). A call runs the three-term recurrence (recurrence.go) tile by
// tile, in the order that package wavefront chooses, on the kernels in kernel.go
// or their twins in assembly. [NewPlain] gives the same sum without any of this.
package sparse
