package testmat

import (
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
)

// Values says what a sparse matrix stores.
type Values int

// The kinds of stored values.
const (
	Ones Values = iota
	Reals
	Complexes
)

// Sparse returns the matrix with a pair of entries for each edge, or one for a
// loop, in the order given. Any values are random, and the scale is 1.
func Sparse(rng *rand.Rand, n int, edges [][2]int, values Values) backend.Sparse {
	type entry struct {
		column int
		value  complex128
	}
	rows := make([][]entry, n)
	for _, edge := range edges {
		u, v, x := edge[0], edge[1], complex(2*rng.Float64()-1, 0)
		if u != v {
			x += complex(0, 2*rng.Float64()-1)
			rows[v] = append(rows[v], entry{u, cmplx.Conj(x)})
		}
		rows[u] = append(rows[u], entry{v, x})
	}
	h := backend.Sparse{Offsets: []int{0}, Scale: 1}
	for _, row := range rows {
		for _, e := range row {
			h.Columns = append(h.Columns, int32(e.column))
			switch values {
			case Reals:
				h.Real = append(h.Real, real(e.value))
			case Complexes:
				h.Complex = append(h.Complex, e.value)
			}
		}
		h.Offsets = append(h.Offsets, len(h.Columns))
	}
	return h
}

// RandomEdges returns edges with independent ends, so some are loops or parallel.
func RandomEdges(rng *rand.Rand, n, count int) [][2]int {
	edges := make([][2]int, count)
	for i := range edges {
		edges[i] = [2]int{rng.IntN(n), rng.IntN(n)}
	}
	return edges
}

// CirculantEdges joins each vertex v to v + jump, modulo n, for each jump.
func CirculantEdges(n int, jumps ...int) [][2]int {
	var edges [][2]int
	for _, jump := range jumps {
		for v := range n {
			edges = append(edges, [2]int{v, (v + jump) % n})
		}
	}
	return edges
}

// Dense returns a sparse matrix in full.
func Dense(h backend.Sparse) backend.Hermitian {
	n := h.Order()
	full := mat.NewCDense(n, n, nil)
	for i := range n {
		if h.Diagonal != nil {
			full.Set(i, i, complex(h.Diagonal[i], 0))
		}
		for entry := h.Offsets[i]; entry < h.Offsets[i+1]; entry++ {
			j := int(h.Columns[entry])
			full.Set(i, j, full.At(i, j)+complex(h.Scale, 0)*h.Value(entry))
		}
	}
	return backend.Hermitian{Complex: full}
}

// Blocks returns that many blocks with the shape of states, full of NaN.
func Blocks(count int, states *mat.CDense) []*mat.CDense {
	rows, columns := states.Dims()
	blocks := make([]*mat.CDense, count)
	for i := range blocks {
		blocks[i] = Matrix(rows, columns, func(int, int) complex128 { return cmplx.NaN() })
	}
	return blocks
}
