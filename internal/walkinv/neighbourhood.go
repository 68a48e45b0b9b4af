package walkinv

import (
	"math/bits"

	"github.com/qwbench/qwbench/internal/refine"
)

// Neighbourhoods keys v by the walk confined to its neighbours: for each edge
// among them, the number of two-step walks between its ends that stay among
// them. Walks on the whole of a strongly regular graph look the same from every
// vertex, and these seldom do. The colours of arcs are ignored.
func (w *Workspace) Neighbourhoods(p *refine.Partition, cells []int32, meter *refine.Meter) []uint64 {
	w.keys = refine.Zeroed(w.keys, len(cells))
	switch g := p.Graph(); {
	case !g.Dense():
		w.sparseNeighbourhoods(g, cells, meter)
	case g.Words() == 1:
		w.smallNeighbourhoods(p.Matrix(), cells, meter)
	default:
		w.denseNeighbourhoods(g, p.Matrix(), cells, meter)
	}
	return w.keys
}

// edgeKey is what a neighbour u adds to the key of v, given the hash of the
// walks from u among the neighbours of v. That hash is symmetric in u and v.
func edgeKey(walks uint64, cellOfU int32) uint64 {
	high, low := bits.Mul64(walks+uint64(cellOfU), 0x9e3779b97f4a7c15)
	return high ^ low
}

// lowest is bits.TrailingZeros64, whose instruction in a portable build is
// several times slower than this on AMD's processors.
func lowest(word uint64) int { return bits.OnesCount64((word - 1) &^ word) }

// hashWalks sums, over the members x of a set, a hash of how many neighbours x
// has in the set. It also returns the words that it read.
func hashWalks(m *refine.BitMatrix, set []uint64) (hash uint64, work int) {
	for i, word := range set {
		work += bits.OnesCount64(word) * len(set)
		for ; word != 0; word &= word - 1 {
			common := 0
			for k, other := range m.Row(int32(64*i + lowest(word)))[:len(set)] {
				common += bits.OnesCount64(set[k] & other)
			}
			hash += refine.Salt(int32(common))
		}
	}
	return hash, work + len(set)
}

// smallNeighbourhoods is denseNeighbourhoods for at most 64 vertices, where a
// set is one word. Catalogues hold such graphs by the million.
func (w *Workspace) smallNeighbourhoods(m *refine.BitMatrix, cells []int32, meter *refine.Meter) {
	var rows, keys, salts [64]uint64
	copy(rows[:], m.Bits)
	for count := range m.Bits {
		salts[count] = refine.Salt(int32(count))
	}
	edges := 0
	for v, own := range m.Bits {
		for earlier := own & (1<<v - 1); earlier != 0; earlier &= earlier - 1 {
			u := lowest(earlier) & 63
			walks := hashWalksInWord(&rows, &salts, own&rows[u])
			keys[v&63] += edgeKey(walks, cells[u])
			keys[u] += edgeKey(walks, cells[v])
			edges++
		}
	}
	copy(w.keys, keys[:])
	meter.Add(3 * edges)
}

func hashWalksInWord(rows, salts *[64]uint64, set uint64) (hash uint64) {
	for rest := set; rest != 0; rest &= rest - 1 {
		hash += salts[bits.OnesCount64(set&rows[lowest(rest)&63])&63]
	}
	return hash
}

// denseNeighbourhoods takes each edge once, with the common neighbours of its
// ends as the set.
func (w *Workspace) denseNeighbourhoods(g *refine.Graph, m *refine.BitMatrix, cells []int32, meter *refine.Meter) {
	w.common = refine.Resize(w.common, m.Words)
	for v := range int32(len(cells)) {
		own := m.Row(v)
		for _, u := range g.Row(v) {
			if u > v {
				continue
			}
			for i, word := range m.Row(u) {
				w.common[i] = word & own[i]
			}
			walks, work := hashWalks(m, w.common)
			w.keys[v] += edgeKey(walks, cells[u])
			w.keys[u] += edgeKey(walks, cells[v])
			if !meter.Add(1 + work/4) {
				return
			}
		}
	}
}

// sparseNeighbourhoods makes a small matrix of each neighbourhood in turn.
func (w *Workspace) sparseNeighbourhoods(g *refine.Graph, cells []int32, meter *refine.Meter) {
	w.local = refine.Zeroed(w.local, len(cells))
	m := &w.induced
	for v := range int32(len(cells)) {
		neighbours := g.Row(v)
		w.induce(g, neighbours, meter)
		for i, u := range neighbours {
			walks, work := hashWalks(m, m.Row(int32(i)))
			w.keys[v] += edgeKey(walks, cells[u])
			if !meter.Add(1 + work/4) {
				return
			}
		}
	}
}

// induce sets w.induced to the adjacency matrix among the given vertices.
func (w *Workspace) induce(g *refine.Graph, vertices []int32, meter *refine.Meter) {
	m, local := &w.induced, w.local // a vertex's index in the matrix, plus 1
	m.Words = (len(vertices) + 63) / 64
	m.Bits = refine.Zeroed(m.Bits, len(vertices)*m.Words)
	for i, u := range vertices {
		local[u] = int32(i + 1)
	}
	for i, u := range vertices {
		row := m.Row(int32(i))
		for _, head := range g.Row(u) {
			if j := local[head] - 1; j >= 0 {
				row[j>>6] |= 1 << (j & 63)
			}
		}
		meter.Add(1 + len(g.Row(u))/3)
	}
	for _, u := range vertices {
		local[u] = 0
	}
}

// NeighbourhoodCost returns the cost of Neighbourhoods if a third of the pairs
// in a neighbourhood are joined.
func NeighbourhoodCost(g *refine.Graph) int64 {
	var cost int64
	for v := range int32(g.Order()) {
		d := int64(min(len(g.Row(v)), 1<<20))
		if g.Dense() {
			cost += d * (3 + d) * int64(g.Words()) / 24
		} else {
			cost += 2*d + d*d*(d/64+3)/6
		}
		cost = min(cost, maxCost)
	}
	return cost
}
