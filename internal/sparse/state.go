package sparse

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/internal/parallel"
)

func row(block *mat.CDense, i int) []complex128 {
	raw := block.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}

// inChunks calls body on ranges that cover n amplitudes.
func inChunks(team *parallel.Team, n int, body func(first, end int)) {
	const size = 1 << 15
	team.For(parallel.Chunks(n, size), func(_, i int) { body(parallel.Chunk(n, size, i)) })
}

func isReal(team *parallel.Team, state []complex128) bool {
	var found atomic.Bool
	inChunks(team, len(state), func(first, end int) {
		if !found.Load() && slices.ContainsFunc(state[first:end], func(x complex128) bool { return imag(x) != 0 }) {
			found.Store(true)
		}
	})
	return !found.Load()
}

// load copies the rows from first to end of a state into its lanes of v.
func (m numbering) load(v []float64, lanes int, state []complex128, first, end int) {
	for i := first; i < end; i++ {
		from := i
		if m.source != nil {
			from = int(m.source[i])
		}
		v[i*lanes] = real(state[from])
		if lanes > 1 {
			v[i*lanes+1] = imag(state[from])
		}
	}
}

// restore puts a result into the caller's order, through scratch of twice its length.
func (m numbering) restore(team *parallel.Team, result []complex128, scratch []float64) {
	if m.place == nil {
		return
	}
	stored := unsafe.Slice((*complex128)(unsafe.Pointer(&scratch[:2*len(result)][0])), len(result))
	inChunks(team, len(result), func(first, end int) { copy(stored[first:end], result[first:end]) })
	inChunks(team, len(result), func(first, end int) {
		for i, at := range m.place[first:end] {
			result[first+i] = stored[at]
		}
	})
}

func anyNonzero(v []float64) bool {
	for _, x := range v {
		if x != 0 {
			return true
		}
	}
	return false
}
