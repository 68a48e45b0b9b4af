// Package walkinv computes vertex invariants from walks, to split the cells
// that colour refinement cannot.
//
// The walk's matrix is H = A + D, where A has a number for each colour of arc
// and the potential D has one for each cell. All arithmetic is exact, modulo
// 2⁶⁴ or 2⁶¹ − 1, so vertices that an isomorphism pairs get equal keys.
//
// Each invariant takes the cell of every vertex, returns a key for every vertex
// that is valid until the next call, and has an estimate of its cost in the
// units of a refine.Meter. The estimates for closed walks and for neighbourhoods
// are invariants too.
package walkinv

import "github.com/qwbench/qwbench/internal/refine"

// maxCost stands for a cost that is out of reach, and keeps sums from wrapping.
const maxCost = 1 << 60

// A Workspace holds the buffers of the invariants. The zero value is ready.
type Workspace struct {
	keys []uint64

	sites         []site
	ball          []int32
	walks, longer []int64

	local   []int32
	induced refine.BitMatrix
	common  []uint64
}
