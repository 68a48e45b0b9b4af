package certificate

import (
	"context"
	"fmt"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
)

func qiangCost(k int) func(*csr.Data) cost {
	return func(d *csr.Data) cost {
		n := realOrder(d, float64(d.N))
		if k > d.N {
			return cost{}
		}
		// There are C(n+1, k) prefixes of k-sets, and each updates some rows.
		return cost{bytes: 8 * n * n * float64(k+3), work: n*n*n + 4*n*binomial(d.N+2, k)}
	}
}

// qiang returns, over all sets of k vertices, the multiset of the multisets of
// amplitudes of a walk from the uniform state with a loop on each of them.
//
// The amplitudes' Laplace transform is r = R·1, with R = (z − A)⁻¹. Amplitudes
// agree at all times exactly when r agrees at all z. A loop on v adds
// R[:,v]·R[v,:]/(1 − R[v,v]) to R.
func qiang(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	k := w.options.K
	if k > d.N {
		return 0, nil
	}
	r, err := w.resolvent(ctx, walkMatrix(d, 1), generic("z"))
	if err != nil {
		return 0, err
	}
	q := loopedWalks{worker: w, n: d.N, amplitudes: make([]uint64, r.Rows)}
	for level := range k {
		walk := loopedWalk{r, make([]uint64, r.Rows), make([]uint64, d.N), make([]uint64, d.N)}
		if level > 0 {
			walk.green = newMatrix(r.Rows, r.Rows)
		}
		q.levels = append(q.levels, walk)
	}
	for v := range d.N {
		field.Axpy(w.tier, q.levels[0].state, q.levels[0].state, 1, r.Row(v))
	}
	return q.addLoops(ctx, 0, 0)
}

// loopedWalk is a walk with some loops. For a directed graph it is in real
// form, which is symmetric too. There vertex v is the indices v and n + v, whose
// updates do not affect each other, because R[v,v] is real.
type loopedWalk struct {
	green           field.Matrix // R, in the rows of the vertices that may yet get a loop
	state           []uint64     // r
	pivots, factors []uint64     // 1 − R[v,v], and its inverse
}

// loopedWalks visits the sets of vertices in lexical order.
type loopedWalks struct {
	*worker
	n          int
	levels     []loopedWalk // by the number of loops
	amplitudes []uint64
}

// addLoops returns the part of the certificate whose further loops are on the
// vertices from first on.
func (q *loopedWalks) addLoops(ctx context.Context, level, first int) (total multiset, err error) {
	walk, remaining := &q.levels[level], len(q.levels)-level
	end := q.n - remaining + 1
	for v := first; v < end; v++ {
		walk.pivots[v] = field.Sub(1, walk.green.Row(v)[v])
	}
	if !field.InvAll(walk.factors[first:end], walk.pivots[first:end]) {
		return 0, fmt.Errorf("%v: %w", q.Certificate, errPole)
	}
	for v := first; v < end; v++ {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if remaining == 1 {
			q.update(q.amplitudes, walk.state, walk, v)
			total = total.with(uint64(q.hashAmplitudes()))
			continue
		}
		next := &q.levels[level+1]
		q.update(next.state, walk.state, walk, v)
		for part := 0; part < walk.green.Rows; part += q.n {
			for u := part + v + 1; u < part+q.n; u++ {
				q.update(next.green.Row(u), walk.green.Row(u), walk, v)
			}
		}
		sets, err := q.addLoops(ctx, level+1, v+1)
		if err != nil {
			return 0, err
		}
		total += sets
	}
	return total, nil
}

// update sets dst to what a loop on v makes of x, which is R times some vector.
func (q *loopedWalks) update(dst, x []uint64, walk *loopedWalk, v int) {
	from := x
	for at := v; at < len(x); at += q.n {
		field.Axpy(q.tier, dst, from, field.Mul(x[at], walk.factors[v]), walk.green.Row(at))
		from = dst
	}
}

func (q *loopedWalks) hashAmplitudes() multiset {
	re := q.amplitudes[:q.n]
	for v, im := range q.amplitudes[q.n:] {
		re[v] = number{re[v], im}.word()
	}
	return multisetOf(re)
}
