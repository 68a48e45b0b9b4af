package certificate

import (
	"context"
	"math"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
)

// hasPairRoute reports whether bosonPair applies.
func (p particles) hasPairRoute(d *csr.Data) bool { return p.count == 2 && !d.Directed }

func (p particles) interactingCost(d *csr.Data) cost {
	if n := float64(d.N); p.hasPairRoute(d) {
		return cost{bytes: 8 * 12 * n * n * n, work: math.Pow(n, 5)}
	}
	return cayleyCost(d, p.states(d.N))
}

// interactingBosons returns the multiset of the squared moduli of the
// propagator of bosons that interact.
func interactingBosons(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	if w.particles.hasPairRoute(d) {
		return bosonPair(ctx, w, d)
	}
	return manyBosons(ctx, w, d)
}

// manyBosons forms the Hamiltonian on the whole state space. Its basis is not
// normalised, which avoids square roots and cancels in each squared modulus.
func manyBosons(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	one, space := hamiltonian(d), newFockSpace(w.particles, d.N)
	size := len(space.basis)
	h := newSquare(size, d.Directed)
	for hop := range space.hops(ctx) {
		h.addAt(hop.target*size+hop.source, one.at(hop.v*d.N+hop.u).times(number{re: uint64(hop.before)}))
	}
	interaction := field.FromFloat(w.particles.interaction)
	for i := range size {
		h.addAt(i*size+i, number{re: field.Mul(interaction, uint64(space.pairs(i)))})
	}
	forward, backward, err := w.cayley(ctx, h)
	var moduli multiset
	for i := 0; i < size && err == nil; i++ {
		moduli += products(forward.row(i), backward.row(i))
		err = ctx.Err()
	}
	return moduli, err
}
