// Package walkinv computes vertex invariants from walks, to split the cells
// that colour refinement cannot.
//
// The walk's matrix is H = A + D, where A has a number for each colour of arc
// and the potential D has one for each cell. All arithmetic is exact, modulo
// 2⁶⁴ or 2⁶¹ − 1, so vertices that an isomorphism pairs get equal keys.
//
// Each invariant takes the cell of every vertex, returns a key for every vertex
// that is valid until the next call, and has an estimate of its cost in the
// units of a refine.Meter. The estimates are invariants too.
package walkinv

// A Workspace holds the buffers of the invariants. The zero value is ready.
type Workspace struct {
	keys []uint64

	amplitude, next []uint64
	ball            []int32
	visitor         []int32
	walks, longer   []int64

	local []int32
	rows  []uint64
	salts []uint64
}
