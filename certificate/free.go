package certificate

import (
	"context"
	"math"
	"math/bits"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
)

// rememberedRows bounds the table of rows that a worker has seen.
const rememberedRows = 1 << 16

func (p particles) freeCost(d *csr.Data) cost {
	need, states := cayleyCost(d, float64(d.N)), p.states(d.N)
	perEntry := float64(2*p.count + 2)
	for placed := range p.count {
		// Each partial choice of columns updates the minors of its size.
		partial := particles{count: placed, fermions: p.fermions}.states(d.N)
		perEntry += 2 * float64(placed) * binomial(p.count, placed) * partial / max(states, 1)
	}
	need.work += math.Pow(realOrder(d, states), 2) * perEntry
	return need
}

// freeParticles returns the multiset of the squared moduli of the propagator
// of particles that do not interact. Its entry between the states S and T is
// det U[S,T] for fermions and perm U[S,T]/√(S!·T!) for bosons, where U is the
// propagator of one particle and S! is the product of the factorials of the
// occupation numbers. No matrix of the size of the state space is formed.
func freeParticles(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	if w.particles.states(d.N) == 0 {
		return 0, nil
	}
	forward, backward, err := w.cayley(ctx, hamiltonian(d))
	if err != nil {
		return 0, err
	}
	f := newFreeWalk(w, [2]square{forward, backward})
	for v := 0; v < d.N && ctx.Err() == nil; v++ {
		for at := v * d.N; at < (v+1)*d.N; at++ {
			f.words[at] = chain(forward.at(at).word(), backward.at(at).word())
		}
	}
	return f.extendRows(ctx, prefix{weight: 1})
}

// freeWalk visits the pairs of states (S, T): S picks rows and T columns.
type freeWalk struct {
	*worker
	n           int
	u           [2]square // the two factors of a squared modulus
	words       []uint64  // hashes of their entries
	reciprocals []uint64  // of 1 to the number of particles

	s        []int       // the vertices of S
	profiles [][]uint64  // [r][j] hashes column j of the first r rows of S
	minors   [2][]number // by subset of S, on as many of the first columns of T
	last     [2]vector   // the full minors, for each choice of T's last column
}

func newFreeWalk(w *worker, u [2]square) *freeWalk {
	k, n := w.particles.count, u[0].n
	f := &freeWalk{worker: w, n: n, u: u, s: make([]int, k), words: make([]uint64, n*n)}
	for r := range k + 1 {
		f.reciprocals = append(f.reciprocals, field.Inv(uint64(r)))
		f.profiles = append(f.profiles, make([]uint64, n))
	}
	for side := range u {
		f.minors[side], f.last[side] = make([]number, 1<<k), newVector(n, u[side].im != nil)
		f.minors[side][0] = number{re: 1}
	}
	if w.rows == nil {
		w.rows = map[uint64]multiset{}
	}
	return f
}

// A prefix is the first vertices of a state, which come in ascending order.
type prefix struct {
	length  int
	next    int    // the lowest vertex that may follow
	repeats int    // how many bosons are on next already
	weight  uint64 // 1/S! so far, and for columns 1/(S!·T!)
}

// end returns the bound on the vertex that follows p: fermions need room for the rest.
func (f *freeWalk) end(p prefix) int {
	if f.particles.fermions {
		return f.n - (f.particles.count - p.length - 1)
	}
	return f.n
}

func (f *freeWalk) followedBy(p prefix, v int) prefix {
	switch {
	case f.particles.fermions:
		return prefix{p.length + 1, v + 1, 0, p.weight}
	case v == p.next:
		return prefix{p.length + 1, v, p.repeats + 1, field.Mul(p.weight, f.reciprocals[p.repeats+1])}
	}
	return prefix{p.length + 1, v, 1, p.weight}
}

// extendRows returns the entries in the rows of all states that start with p.
func (f *freeWalk) extendRows(ctx context.Context, p prefix) (total multiset, err error) {
	if p.length == f.particles.count {
		return f.row(ctx, p.weight)
	}
	before, after := f.profiles[p.length], f.profiles[p.length+1]
	for v := p.next; v < f.end(p) && err == nil; v++ {
		f.s[p.length] = v
		for j, word := range f.words[v*f.n:][:len(after)] {
			after[j] = chain(before[j], word)
		}
		var part multiset
		part, err = f.extendRows(ctx, f.followedBy(p, v))
		total += part
	}
	return total, err
}

// row returns the entries in the row of S. They depend only on the multiset of
// the columns of U[S,:], which in a symmetric graph, or a family of them, takes
// few values. So each row is computed once and remembered.
func (f *freeWalk) row(ctx context.Context, weight uint64) (multiset, error) {
	key := chain(uint64(multisetOf(f.profiles[len(f.s)])), weight)
	if entries, known := f.rows[key]; known {
		return entries, ctx.Err()
	}
	entries := f.extendColumns(ctx, prefix{weight: weight})
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if len(f.rows) == rememberedRows {
		clear(f.rows)
	}
	f.rows[key] = entries
	return entries, nil
}

// extendColumns returns the entries (S, T) for all states T that start with p.
// It stops short if the context ends.
func (f *freeWalk) extendColumns(ctx context.Context, p prefix) (total multiset) {
	if p.length == len(f.s)-1 {
		return f.lastColumn(p)
	}
	for v := p.next; v < f.end(p) && ctx.Err() == nil; v++ {
		for side := range f.u {
			f.expand(side, p.length+1, v)
		}
		total += f.extendColumns(ctx, f.followedBy(p, v))
	}
	return total
}

// expand computes the minors of a size by Laplace's rule, along the new column v.
func (f *freeWalk) expand(side, size, v int) {
	minors := f.minors[side]
	for subset := uint(1)<<size - 1; subset < uint(len(minors)); subset = nextSubset(subset) {
		var sum number
		for rest := subset; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros(rest)
			sum = sum.plus(f.cofactor(side, subset, i).times(f.u[side].at(f.s[i]*f.n + v)))
		}
		minors[subset] = sum
	}
}

// nextSubset returns the next larger number with as many bits set.
func nextSubset(subset uint) uint {
	carried := subset + subset&-subset
	return carried | (subset^carried)>>(2+bits.TrailingZeros(subset))
}

// cofactor returns the minor of a subset without row i, signed for fermions.
func (f *freeWalk) cofactor(side int, subset uint, i int) number {
	minor := f.minors[side][subset&^(1<<i)]
	if f.particles.fermions && bits.OnesCount(subset>>i)%2 == 0 {
		return minor.negated()
	}
	return minor
}

// lastColumn is expand for every choice of the last column at once.
func (f *freeWalk) lastColumn(p prefix) multiset {
	var full [2]vector
	scales := [2]number{{re: p.weight}, {re: 1}}
	for side, u := range f.u {
		full[side] = f.last[side].slice(p.next, f.n)
		clear(full[side].re)
		clear(full[side].im)
		for i, v := range f.s {
			cofactor := f.cofactor(side, 1<<len(f.s)-1, i).times(scales[side])
			full[side].addScaled(f.tier, cofactor, u.slice(v*f.n+p.next, (v+1)*f.n))
		}
	}
	if p.repeats > 0 { // the first choice puts one more boson on a vertex
		first := full[0].slice(0, 1)
		first.addAt(0, first.at(0).times(number{re: field.Sub(f.reciprocals[p.repeats+1], 1)}))
	}
	return products(full[0], full[1])
}
