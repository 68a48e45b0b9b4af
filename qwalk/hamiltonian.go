package qwalk

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

// Form says how a graph gives a Hamiltonian.
//
// With W the weighted adjacency matrix, A = (W + Wᵀ)/2 + i(W − Wᵀ)/2. That is
// W for an undirected graph, and Hermitian for a directed one. D is diagonal,
// with the row sums of the real part of A.
type Form int

// The forms of Hamiltonian.
const (
	Adjacency           Form = iota // H = −γA
	Laplacian                       // H = γ(D − A)
	NormalizedLaplacian             // H = γ·D^(−½)(D − A)D^(−½), with 0 for an isolated vertex
)

// sparseHamiltonian returns H, which shares the graph's arrays where it can.
func sparseHamiltonian(g *graph.Graph, o ContinuousOptions) (h backend.Sparse, err error) {
	gamma := cmp.Or(o.Gamma, 1)
	if !finite(gamma) {
		return h, fmt.Errorf("gamma is %v: it must be finite", gamma)
	}
	if o.Matrix != nil {
		h, err = fromMatrix(g, o.Matrix, gamma)
	} else {
		h, err = fromGraph(g, o.Form, gamma)
	}
	if err != nil {
		return h, err
	}

	n := h.Order()
	if err := checkVertices("marked", o.Marked, n); err != nil {
		return h, err
	}
	if o.Potential != nil && len(o.Potential) != n {
		return h, fmt.Errorf("the potential has %d values, but there are %d vertices", len(o.Potential), n)
	}
	if h.Diagonal == nil && len(o.Potential)+len(o.Marked) > 0 {
		h.Diagonal = make([]float64, n)
	}
	for v, energy := range o.Potential {
		if !finite(energy) {
			return h, fmt.Errorf("the potential at vertex %d is %v: it must be finite", v, energy)
		}
		h.Diagonal[v] += energy
	}
	for _, v := range distinct(o.Marked) {
		h.Diagonal[v]--
	}
	return h, nil
}

func fromGraph(g *graph.Graph, form Form, gamma float64) (h backend.Sparse, err error) {
	d, err := adjacency(g)
	if err != nil {
		return h, err
	}
	h = backend.Sparse{Offsets: d.Out.Offsets, Columns: d.Out.Heads, Real: d.Out.Weights, Scale: -gamma}
	if d.Directed {
		arcs, back := bothWays(d)
		h = backend.Sparse{Offsets: arcs.Offsets, Columns: arcs.Heads, Complex: make([]complex128, len(back)), Scale: -gamma}
		for arc, w := range arcs.Weights {
			h.Complex[arc] = complex(w/2+back[arc]/2, w/2-back[arc]/2)
		}
	}
	switch form {
	case Adjacency:
	case Laplacian:
		h.Diagonal = degrees(d)
		for v := range h.Diagonal {
			h.Diagonal[v] *= gamma
		}
	case NormalizedLaplacian:
		err = normalize(&h, g, gamma)
	default:
		err = fmt.Errorf("there is no form of Hamiltonian numbered %d", form)
	}
	return h, err
}

// degrees returns the diagonal of D.
func degrees(g *csr.Data) []float64 {
	d := make([]float64, g.N)
	for v := range d {
		d[v] = strength(&g.Out, v)/2 + strength(&g.In, v)/2
	}
	return d
}

// normalize turns −γA into γ times the normalised Laplacian.
func normalize(h *backend.Sparse, g *graph.Graph, gamma float64) error {
	scale := degrees(csr.Of(g))
	h.Diagonal = make([]float64, len(scale))
	for v, degree := range scale {
		if degree < 0 {
			return fmt.Errorf("the weights at vertex %s add up to %v, and the normalised Laplacian needs their square root", g.Name(v), degree)
		}
		if degree == 0 && hasEntry(h, v) {
			return fmt.Errorf("the weights at vertex %s add up to 0, and the normalised Laplacian divides by their square root", g.Name(v))
		}
		if degree > 0 {
			scale[v], h.Diagonal[v] = 1/math.Sqrt(degree), gamma
		}
	}
	adjacency := *h
	if h.Complex == nil {
		h.Real = make([]float64, len(h.Columns)) // the old values are the graph's
	}
	for u := range scale {
		for entry := h.Offsets[u]; entry < h.Offsets[u+1]; entry++ {
			value := scaled(scale[u]*scale[h.Columns[entry]], adjacency.Value(entry))
			if h.Complex == nil {
				h.Real[entry] = real(value)
			} else {
				h.Complex[entry] = value
			}
		}
	}
	return nil
}

func hasEntry(h *backend.Sparse, row int) bool {
	for entry := h.Offsets[row]; entry < h.Offsets[row+1]; entry++ {
		if h.Value(entry) != 0 {
			return true
		}
	}
	return false
}

func fromMatrix(g *graph.Graph, m mat.CMatrix, gamma float64) (backend.Sparse, error) {
	checked, err := backend.NewHermitian(m)
	if err != nil {
		return backend.Sparse{}, err
	}
	n := checked.Order()
	if n == 0 {
		return backend.Sparse{}, errors.New("the Hamiltonian is empty: a walk needs at least one vertex")
	}
	if g != nil && g.Order() != n {
		return backend.Sparse{}, fmt.Errorf("the Hamiltonian is %d×%d, but the graph has %d vertices", n, n, g.Order())
	}
	h := backend.Sparse{Offsets: []int{0}, Scale: gamma}
	for i := range n {
		for j := range n {
			if x := checked.At(i, j); x != 0 {
				appendEntry(&h, j, x, checked.Complex != nil)
			}
		}
		h.Offsets = append(h.Offsets, len(h.Columns))
	}
	return h, nil
}

// appendEntry adds an entry to the last row of a matrix being built.
func appendEntry(h *backend.Sparse, column int, x complex128, isComplex bool) {
	h.Columns = append(h.Columns, int32(column))
	if isComplex {
		h.Complex = append(h.Complex, x)
	} else {
		h.Real = append(h.Real, real(x))
	}
}

// denseBytes returns the size of h as a dense matrix.
func denseBytes(h backend.Sparse) float64 {
	n := float64(h.Order())
	if h.Complex != nil {
		return 16 * n * n
	}
	return 8 * n * n
}

func dense(h backend.Sparse) (backend.Hermitian, error) {
	n := h.Order()
	if err := memory.Fits(denseBytes(h), "a dense Hamiltonian of order %d", n); err != nil {
		return backend.Hermitian{}, err
	}
	var (
		m   backend.Hermitian
		add func(i, j int, x complex128)
	)
	if h.Complex != nil {
		m.Complex = mat.NewCDense(n, n, nil)
		add = func(i, j int, x complex128) { m.Complex.Set(i, j, m.Complex.At(i, j)+x) }
	} else {
		data := make([]float64, n*n)
		m.Real = mat.NewSymDense(n, data)
		add = func(i, j int, x complex128) { data[i*n+j] += real(x) }
	}
	for i, energy := range h.Diagonal {
		add(i, i, complex(energy, 0))
	}
	for i := range n {
		for entry := h.Offsets[i]; entry < h.Offsets[i+1]; entry++ {
			add(i, int(h.Columns[entry]), scaled(h.Scale, h.Value(entry)))
		}
	}
	return m, nil
}
