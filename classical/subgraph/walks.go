package subgraph

import (
	"math"
	"math/bits"
)

// shortestWalk is 3 because closed walks of length 2 only count neighbours.
const shortestWalk = 3

// filterClosedWalks keeps v in C(u) only if (Aᵏ)ᵤᵤ ≤ (Aᵏ)ᵥᵥ for each length k,
// with A the skeleton's adjacency matrix. An embedding is one to one, so it
// takes distinct closed walks at u to distinct closed walks at v.
//
// Counts saturate: each is exactly min(true count, 2⁶⁴−1). That is monotone, so
// overflow can only let a candidate through, never remove one.
func (q *query) filterClosedWalks() {
	if !q.reserve(float64(q.target.order())*float64(56+8*q.ClosedWalks), "the closed-walk counts") {
		return
	}
	ours, theirs := walker{skeleton: &q.pattern}, walker{skeleton: &q.target.skeleton}
	known := q.target.walks()
	for u := int32(0); int(u) < q.size && q.err == nil; u++ {
		needed := ours.closedWalks(u, q.ClosedWalks, &q.meter)
		q.keep(u, func(v int32) bool {
			counts := known[v].Load()
			if counts == nil || len(*counts) < len(needed) {
				if counts = new(theirs.closedWalks(v, q.ClosedWalks, &q.meter)); q.err != nil {
					return false // and unfinished counts are not kept
				}
				known[v].Store(counts)
			}
			for k := shortestWalk; k < len(needed); k++ {
				if (*counts)[k] < needed[k] {
					return false
				}
			}
			return true
		})
	}
}

// A walker counts walks near one vertex at a time.
type walker struct {
	*skeleton
	here, next sparseVector
}

// A sparseVector is dense storage with a list of the entries that are not zero.
type sparseVector struct {
	values  []uint64
	support []int32
}

func (x *sparseVector) reset(n int) {
	if x.values == nil {
		x.values = make([]uint64, n)
	}
	for _, v := range x.support {
		x.values[v] = 0
	}
	x.support = x.support[:0]
}

func (x *sparseVector) add(v int32, value uint64) {
	if x.values[v] == 0 {
		x.support = append(x.support, v)
	}
	x.values[v] = saturatingAdd(x.values[v], value)
}

func (x *sparseVector) dot(y *sparseVector) (sum uint64) {
	for _, v := range x.support {
		high, product := bits.Mul64(x.values[v], y.values[v])
		if high != 0 {
			return math.MaxUint64
		}
		sum = saturatingAdd(sum, product)
	}
	return sum
}

func saturatingAdd(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}

// closedWalks returns (Aᵏ)ᵥᵥ for k from 0 to longest. With xⱼ = Aʲeᵥ that is
// xⱼ·xⱼ for k = 2j and xⱼ·xⱼ₊₁ for k = 2j+1, so it walks only half as far.
func (w *walker) closedWalks(v int32, longest int, m *meter) []uint64 {
	counts := append(make([]uint64, 0, longest+2), 1)
	w.here.reset(w.order())
	w.here.add(v, 1)
	for len(counts) <= longest {
		w.next.reset(w.order())
		for _, from := range w.here.support {
			if !m.spend(1 + w.degree(from)) {
				break
			}
			for _, to := range w.neighbors(from) {
				w.next.add(to, w.here.values[from])
			}
		}
		counts = append(counts, w.here.dot(&w.next), w.next.dot(&w.next))
		w.here, w.next = w.next, w.here
	}
	return counts[:longest+1]
}
