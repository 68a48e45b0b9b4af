package certificate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
)

// bosonPair is manyBosons for two bosons on an undirected graph, in O(n⁵) time
// and O(n³) memory where that takes O(n⁶) and O(n⁴).
//
// On ordered pairs of vertices the free resolvent is a short sum,
//
//	G₀ = (z − h⊗1 − 1⊗h)⁻¹ = Σ hʳ ⊗ Bᵣ,
//
// with a term for each distinct eigenvalue of h. The interaction U touches only
// the n states (v, v). If V is their rows of G₀, Woodbury's identity gives
//
//	G = G₀ + Vᵀ·T·V,  T = (1/U − G₀[vv, ww])⁻¹.
//
// States are the pairs a ≤ b in lexical order. G is symmetric, so only its upper
// part is made, in one strip of rows for each a.
func bosonPair(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	n := d.N
	if n == 0 {
		return 0, nil
	}
	h := field.View(n, n, hamiltonian(d).re)
	minimal, err := w.minimalPolynomial(ctx, h)
	if err != nil {
		return 0, err
	}
	powers, err := w.powers(ctx, h, len(minimal)-1)
	if err != nil {
		return 0, err
	}
	z := generic("z")
	var sides [2]*pairResolvent
	for i, z := range []uint64{z, field.Neg(z)} {
		sides[i] = &pairResolvent{worker: w, n: n, z: z, powers: powers}
		if err := sides[i].prepare(ctx, h, minimal); err != nil {
			return 0, err
		}
	}

	var moduli multiset
	for a := range n {
		var strips [2]field.Matrix
		for i, side := range sides {
			if strips[i], err = side.strip(ctx, a); err != nil {
				return 0, err
			}
		}
		for b := range n - a {
			forward, backward := strips[0].Row(b), strips[1].Row(b)
			// Normalise: a squared modulus is halved for each state with both bosons on one vertex.
			if b == 0 {
				field.Axpy(w.tier, forward, forward, field.Neg(half), forward)
			}
			for c := a; c < n; c++ {
				at := pairIndex(n, c) - pairIndex(n, a)
				forward[at] = field.Mul(forward[at], half)
			}
			// Entries to the right of the strip's own states stand for their mirror images too.
			moduli += realProducts(forward[:n-a], backward)
			moduli += 2 * realProducts(forward[n-a:], backward[n-a:])
		}
	}
	return moduli, nil
}

// pairIndex returns the index of the state (a, a), or for a = n the number of states.
func pairIndex(n, a int) int { return a*n - a*(a-1)/2 }

// pairResolvent holds the factors of 2z·G at one z.
type pairResolvent struct {
	*worker
	n int
	z uint64

	powers      field.Matrix // hʳ[a,c] in row a·n + c, column r
	partners    field.Matrix // 2z·Bᵣ[b,d] in row r, column b·n + d
	left, right field.Matrix // their product is 2·2z·VᵀTV

	free, amplitudes []uint64 // buffers of strip
}

// minimalPolynomial returns the coefficients, lowest first, of the monic
// polynomial of least degree that h satisfies: the first dependence among the
// h^r·v for a random v.
func (w *worker) minimalPolynomial(ctx context.Context, h field.Matrix) ([]uint64, error) {
	n, rng := h.Rows, rand.New(rand.NewPCG(generic("v"), 0))
	// A row is a vector f(h)·v and then the coefficients of f.
	row := make([]uint64, 2*n+1)
	for i := range n {
		row[i] = field.Random(rng)
	}
	row[n] = 1
	type pivot struct {
		row     []uint64
		at      int
		inverse uint64
	}
	for pivots := []pivot{}; ctx.Err() == nil; {
		for _, p := range pivots {
			field.Axpy(w.tier, row, row, field.Neg(field.Mul(row[p.at], p.inverse)), p.row)
		}
		at := slices.IndexFunc(row[:n], func(x uint64) bool { return x != 0 })
		if at < 0 {
			return row[n:][:len(pivots)+1], nil
		}
		pivots = append(pivots, pivot{row, at, field.Inv(row[at])})
		next := make([]uint64, len(row))
		for i := range n {
			next[i] = field.Dot(w.tier, h.Row(i), row)
		}
		copy(next[n+1:], row[n:])
		row = next
	}
	return nil, ctx.Err()
}

// powers returns the first powers of h, each flattened into a column.
func (w *worker) powers(ctx context.Context, h field.Matrix, count int) (field.Matrix, error) {
	n := h.Rows
	all, power := newMatrix(n*n, count), newMatrix(n, n)
	addToDiagonal(power, 1)
	for r := range count {
		for at, x := range power.Data {
			all.Data[at*count+r] = x
		}
		next := newMatrix(n, n)
		if err := w.mulAdd(ctx, next, power, h); err != nil {
			return all, err
		}
		power = next
	}
	return all, nil
}

func (p *pairResolvent) prepare(ctx context.Context, h field.Matrix, minimal []uint64) error {
	if err := p.findPartners(ctx, h, minimal); err != nil {
		return err
	}
	// With V scaled by 2z, the middle factor is 2T/2z = 2·(2z/U − 2z·G₀[vv, ww])⁻¹.
	n, terms, states := p.n, p.partners.Rows, pairIndex(p.n, p.n)
	v, t, ordered := newMatrix(n, states), newMatrix(n, n), newMatrix(n, n)
	p.left, p.right = newMatrix(states, n), newMatrix(n, states)
	for u := range n {
		clear(ordered.Data)
		if err := p.mulAdd(ctx, ordered, p.powers.Block(u*n, 0, n, terms), p.partners.Block(0, u*n, terms, n)); err != nil {
			return err
		}
		for c := range n {
			copy(v.Row(u)[pairIndex(n, c):], ordered.Row(c)[c:])
			t.Row(u)[c] = ordered.Row(c)[c]
		}
		for s, x := range v.Row(u) {
			p.left.Data[s*n+u] = field.Add(x, x)
		}
	}
	if err := p.resolve(ctx, t, field.Mul(field.Add(p.z, p.z), field.Inv(field.FromFloat(p.particles.interaction)))); err != nil {
		return err
	}
	p.free, p.amplitudes = make([]uint64, n*n*n), make([]uint64, n*states)
	return p.mulAdd(ctx, p.right, t, v)
}

// findPartners finds the Bᵣ. If m is the minimal polynomial, Horner's rule
// gives the qᵣ in 1/(x − λ) = Σ λʳ·qᵣ(x)/m(x), and here x = z − h.
func (p *pairResolvent) findPartners(ctx context.Context, h field.Matrix, minimal []uint64) error {
	n, terms := p.n, len(minimal)-1
	x := newMatrix(n, n)
	field.Axpy(p.tier, x.Data, x.Data, field.P-1, h.Data)
	addToDiagonal(x, p.z)
	// Block r+1 of horner is 2z·qᵣ, and block 0 is 2z·m(x).
	horner, scale := newMatrix((terms+1)*n, n), field.Add(p.z, p.z)
	for r := terms; r >= 0; r-- {
		q := horner.Block(r*n, 0, n, n)
		addToDiagonal(q, field.Mul(scale, minimal[r]))
		if r > 0 {
			if err := p.mulAdd(ctx, horner.Block((r-1)*n, 0, n, n), q, x); err != nil {
				return err
			}
		}
	}
	inverse := newMatrix(n, n)
	field.Axpy(p.tier, inverse.Data, inverse.Data, field.Inv(scale), horner.Data[:n*n])
	if err := p.invert(ctx, inverse); err != nil {
		return err
	}
	p.partners = newMatrix(terms, n*n)
	return p.mulAdd(ctx, field.View(terms*n, n, p.partners.Data), horner.Block(n, 0, terms*n, n), inverse)
}

// strip returns C[ab, cd] + C[ab, dc], where C = 2z·G − 1, for the rows b ≥ a
// and the columns a ≤ c ≤ d. It is valid until the next call.
func (p *pairResolvent) strip(ctx context.Context, a int) (field.Matrix, error) {
	n, terms, rows, first := p.n, p.partners.Rows, p.n-a, pairIndex(p.n, a)
	free := field.View(rows, rows*n, p.free) // 2z·G₀[ab, cd] in row c−a, column (b−a)·n + d
	strip := field.View(rows, p.right.Cols-first, p.amplitudes)
	clear(free.Data)
	if err := p.mulAdd(ctx, free, p.powers.Block(a*n+a, 0, rows, terms), p.partners.Block(0, a*n, terms, rows*n)); err != nil {
		return strip, err
	}
	for b := range rows {
		out, block, at := strip.Row(b), free.Block(0, b*n+a, rows, rows), 0
		for c := range rows {
			addStrided(out[at:], block.Row(c)[c:], block.Data[c*block.Stride+c:], block.Stride)
			at += rows - c
		}
		out[b] = field.Sub(out[b], 1)
	}
	strip.Data[0] = field.Sub(strip.Data[0], 1) // for (a, a) both orders lie on the diagonal
	return strip, p.mulAdd(ctx, strip, p.left.Block(first, 0, rows, n), p.right.Block(0, first, n, strip.Cols))
}

// addStrided sets dst[i] = x[i] + y[i·stride].
func addStrided(dst, x, y []uint64, stride int) {
	dst = dst[:len(x)]
	for i, v := range x {
		dst[i] = field.Add(v, y[i*stride])
	}
}
