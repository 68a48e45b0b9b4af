package iso

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/simd"
)

// ExactProbe is [GreenProbe] over the field of integers modulo 2⁶¹ − 1, at a
// random z. Nothing is rounded, so a difference proves that the graphs are not
// isomorphic.
type ExactProbe struct {
	// Seed chooses z.
	Seed uint64

	// Backend only lends its number of threads and its kernel tier: the field
	// arithmetic always runs on the CPU. Nil means the defaults.
	Backend backend.Backend
}

// Name returns "exact".
func (ExactProbe) Name() string { return "exact" }

// Compare implements [Probe]. The Comparison is a [Screener].
func (p ExactProbe) Compare(ctx context.Context, g, h *graph.Graph) (Comparison, error) {
	rng := rand.New(rand.NewPCG(p.Seed, 0x6578616374))
	// −1 has no square root in this field, so a random element stands in for i.
	// What differs with i a number differs with i an unknown.
	return p.compare(ctx, g, h, field.Random(rng), func() uint64 { return field.Random(rng) })
}

func (p ExactProbe) compare(ctx context.Context, g, h *graph.Graph, i uint64, nextZ func() uint64) (Comparison, error) {
	w, err := prepare(ctx, p, p.Backend, g, h, 24)
	if err != nil {
		return nil, err
	}
	c := &resolventComparison[uint64]{}
	invertAt := func(ctx context.Context, z uint64) error {
		for side, g := range w.graphs {
			n, columns := g.Order(), shiftedTranspose(g, z, i)
			if err := field.Invert(ctx, w.tier, w.threads, columns, n); err != nil {
				return err
			}
			c.sides[side] = newMarked(newResolvent[uint64](fieldArithmetic{w.tier}, z, n, columns, n, !g.Directed()), w.threads)
		}
		return nil
	}
	c.redraw = func(ctx context.Context) error {
		for {
			if err := invertAt(ctx, nextZ()); !errors.Is(err, field.ErrSingular) {
				return err
			}
		}
	}
	if err := c.redraw(ctx); err != nil {
		return nil, err
	}
	return c, nil
}

// shiftedTranspose returns (z − A)ᵀ, row by row.
func shiftedTranspose(g *graph.Graph, z, i uint64) []uint64 {
	const half = (field.P + 1) / 2
	forward, backward := uint64(1), uint64(0)
	if g.Directed() {
		forward, backward = field.Mul(half, field.Add(1, i)), field.Mul(half, field.Sub(1, i))
	}
	d := csr.Of(g)
	m := make([]uint64, d.N*d.N)
	for u := range d.N {
		m[u*d.N+u] = field.Add(m[u*d.N+u], z)
		for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
			v, w := int(d.Out.Heads[arc]), field.FromFloat(d.Out.Weight(arc))
			m[v*d.N+u] = field.Sub(m[v*d.N+u], field.Mul(w, forward))
			m[u*d.N+v] = field.Sub(m[u*d.N+v], field.Mul(w, backward))
		}
	}
	return m
}

type fieldArithmetic struct{ tier simd.Tier }

func (fieldArithmetic) number(n int) uint64         { return uint64(n) }
func (fieldArithmetic) add(a, b uint64) uint64      { return field.Add(a, b) }
func (fieldArithmetic) sub(a, b uint64) uint64      { return field.Sub(a, b) }
func (fieldArithmetic) mul(a, b uint64) uint64      { return field.Mul(a, b) }
func (fieldArithmetic) invert(dst, x []uint64) bool { return field.InvAll(dst, x) }

func (a fieldArithmetic) combine(dst, base, coefficients []uint64, vectors [][]uint64) {
	copy(dst, base)
	for j, c := range coefficients {
		field.Axpy(a.tier, dst, dst, c, vectors[j][:len(dst)])
	}
}

// digest sums a hash of each amplitude, and keeps the 52 bits that a float64
// holds exactly.
func (fieldArithmetic) digest(amplitudes []uint64) reading {
	var sum uint64
	for _, x := range amplitudes {
		x = (x ^ x>>29) * 0xbf58476d1ce4e5b9
		sum += x ^ x>>32
	}
	return reading{value: float64(sum >> 12)}
}

// sameTotal multiplies out the denominators, since an inverse is slow.
func (fieldArithmetic) sameTotal(x, y fraction[uint64], _ int) bool {
	cleared := func(f fraction[uint64]) uint64 { return field.Add(field.Mul(f.whole, f.denominator), f.numerator) }
	return field.Mul(cleared(x), y.denominator) == field.Mul(cleared(y), x.denominator)
}
