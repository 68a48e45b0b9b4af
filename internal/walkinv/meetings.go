package walkinv

import (
	"math/bits"

	"github.com/qwbench/qwbench/internal/refine"
)

// Meetings keys v by the walks of four particles that meet after one step: for
// each three other vertices, the number of neighbours that they and v have in
// common. Graphs of Hadamard matrices and of designs are regular enough to hide
// from any three particles. The colours of arcs are ignored.
func (w *Workspace) Meetings(m *refine.BitMatrix, n int, meter *refine.Meter) []uint64 {
	w.keys = refine.Zeroed(w.keys, n)
	w.common = refine.Resize(w.common, 3*m.Words)
	w.local = refine.Resize(w.local, 4*n)
	for v := range n {
		w.local[v] = int32(v)
	}
	w.meet(m, nil, w.local[:n], 0, meter)
	return w.keys
}

// meet adds one of the candidates to the particles placed so far, whose common
// neighbours are in set, and returns the sum of the hashes of the meetings.
// Candidates come after the placed ones, so each four are counted once.
func (w *Workspace) meet(m *refine.BitMatrix, set []uint64, candidates []int32, placed int, meter *refine.Meter) (sum uint64) {
	smaller := w.common[placed*m.Words:][:m.Words]
	for i, v := range candidates {
		copy(smaller, m.Row(v))
		for k, word := range set {
			smaller[k] &= word
		}
		later, hash := candidates[i+1:], uint64(0)
		if !meter.Add(1 + len(later)*(m.Words+1)/10) {
			break
		}
		if placed == 2 {
			hash = w.meetLast(m, smaller, later)
		} else {
			hash = w.meet(m, smaller, w.ableToMeet(m, smaller, later, placed), placed+1, meter)
		}
		w.keys[v] += hash
		sum += hash
	}
	return sum
}

// ableToMeet returns the candidates that have a neighbour in the set.
func (w *Workspace) ableToMeet(m *refine.BitMatrix, set []uint64, candidates []int32, placed int) []int32 {
	able := w.local[(placed+1)*len(w.keys):][:0]
	for _, v := range candidates {
		var common uint64
		for k, word := range m.Row(v) {
			common |= word & set[k]
		}
		if common != 0 {
			able = append(able, v)
		}
	}
	return able
}

func (w *Workspace) meetLast(m *refine.BitMatrix, set []uint64, candidates []int32) (sum uint64) {
	keys := w.keys
	for _, v := range candidates {
		common := 0
		for k, word := range m.Row(v)[:len(set)] {
			common += bits.OnesCount64(word & set[k])
		}
		hash := refine.Salt(int32(common) - 1) // 0 for none, like the fours that are passed over
		keys[v] += hash
		sum += hash
	}
	return sum
}

// MeetingCost returns the cost of Meetings if a sixth of all fours can meet.
// It is out of reach for a graph that is not dense.
func MeetingCost(g *refine.Graph) int64 {
	n := int64(g.Order())
	if !g.Dense() || n > maxGreen {
		return maxCost
	}
	return n * n * n * n / 96 * int64(g.Words()+1) / 8
}
