package certificate

import (
	"context"
	"math"
	"math/big"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
)

func supportCubeCost(d *csr.Data) cost {
	n, arcs := float64(d.N), float64(len(d.Out.Heads))
	return cost{bytes: 8 * (arcs*arcs + 2*n*n), work: arcs * arcs * (arcs/3 + 10)}
}

// supportCube stands for the spectrum of the 0/1 matrix of the positive entries
// of U³, where U is the Grover step, by its characteristic polynomial at a
// generic point.
func supportCube(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	cube, err := newGroverCube(ctx, d)
	if err != nil {
		return 0, err
	}
	m, err := cube.support(ctx)
	if err != nil {
		return 0, err
	}
	addToDiagonal(m, generic("z"))
	det, err := field.Det(ctx, w.tier, w.threads, m.Data, m.Rows)
	return multiset(det), err
}

// groverCube finds the signs of U³ = S·M exactly, where M = C·S·C·S·C. Let k be
// the degrees and A count edges. For the arcs e = (a, b) and f = (c, d),
//
//	M[e,f]·k(a)·k(c)/2 = Σᵥ (2A[a,v] − k(a)[v=b])·(2A[c,v] − k(c)[v=d])/k(v) − [e=f]·k(a)·k(c)/2.
//
// The sum is taken in floats, scaled by a common multiple of the degrees if that
// makes them exact. If not, rationals settle the entries that are close to 0.
type groverCube struct {
	*csr.Data
	scale, tolerance float64
	inverses         []float64 // scale/k(v)
	adjacency        []float64 // A
	common           []float64 // Σᵥ A[a,v]·A[c,v]·scale/k(v)
}

func newGroverCube(ctx context.Context, d *csr.Data) (*groverCube, error) {
	n := d.N
	g := &groverCube{Data: d, inverses: make([]float64, n), adjacency: make([]float64, n*n), common: make([]float64, n*n)}
	g.chooseScale()
	for v := 0; v < n && ctx.Err() == nil; v++ {
		g.inverses[v] = g.scale / float64(max(1, d.Out.Degree(v)))
		for _, a := range d.Out.Row(v) {
			g.adjacency[v*n+int(a)]++
			for _, c := range d.Out.Row(v) {
				g.common[int(a)*n+int(c)] += g.inverses[v]
			}
		}
	}
	return g, ctx.Err()
}

func (g *groverCube) chooseScale() {
	multiple, largest := big.NewInt(1), 1.0
	for v := range g.N {
		degree := big.NewInt(int64(max(1, g.Out.Degree(v))))
		multiple.Mul(multiple, degree.Div(degree, new(big.Int).GCD(nil, nil, multiple, degree)))
		largest = max(largest, float64(g.Out.Degree(v)))
	}
	// The terms' sizes add up to at most 10·largest²·scale, and there are about largest² roundings.
	if g.scale, _ = multiple.Float64(); g.scale*largest*largest > 1<<48 {
		g.scale, g.tolerance = 1, 0x1p-48*(largest*largest+8)
	}
}

// support returns the 0/1 matrix of the positive entries of U³.
func (g *groverCube) support(ctx context.Context) (field.Matrix, error) {
	m, reverse := newMatrix(len(g.Out.Heads), len(g.Out.Heads)), reverseArcs(g.Data)
	for e, row := range reverse {
		if err := ctx.Err(); err != nil {
			return m, err
		}
		g.markPositive(m.Row(row), e, int(g.Out.Heads[row]))
	}
	return m, nil
}

// markPositive sets out[f] to 1 where M[e,f] > 0. The arc e leaves a.
func (g *groverCube) markPositive(out []uint64, e, a int) {
	n, b := g.N, int(g.Out.Heads[e])
	ka, adjacent := float64(g.Out.Degree(a)), g.adjacency[a*n:][:n]
	for c := range n {
		kc := float64(g.Out.Degree(c))
		shared, back := 4*g.common[a*n+c], 2*ka*g.adjacency[b*n+c]*g.inverses[b]
		for f := g.Out.Offsets[c]; f < g.Out.Offsets[c+1]; f++ {
			d := int(g.Out.Heads[f])
			plus, minus := shared, back+2*kc*adjacent[d]*g.inverses[d]
			if d == b {
				plus += ka * kc * g.inverses[b]
				if f == e {
					minus += ka * kc * g.scale / 2
				}
			}
			positive := plus > minus
			if math.Abs(plus-minus) < g.tolerance*plus {
				positive = g.exactEntry(e, a, f, c).Sign() > 0
			}
			if positive {
				out[f] = 1
			}
		}
	}
}

// exactEntry returns M[e,f]·k(a)·k(c)/2, for arcs that leave a and c.
func (g *groverCube) exactEntry(e, a, f, c int) *big.Rat {
	factor := func(arc, tail, v int) int64 {
		x := 2 * int64(g.adjacency[tail*g.N+v])
		if v == int(g.Out.Heads[arc]) {
			x -= int64(g.Out.Degree(tail))
		}
		return x
	}
	sum := new(big.Rat)
	if e == f {
		sum.SetFrac64(-int64(g.Out.Degree(a))*int64(g.Out.Degree(c)), 2)
	}
	for v := range g.N {
		if term := factor(e, a, v) * factor(f, c, v); term != 0 {
			sum.Add(sum, big.NewRat(term, int64(g.Out.Degree(v))))
		}
	}
	return sum
}
