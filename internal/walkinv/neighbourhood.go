package walkinv

import (
	"math/bits"

	"github.com/qwbench/qwbench/internal/refine"
)

// Neighbourhoods keys v by the walk confined to its neighbours: for each pair
// of them, the numbers of walks of one and of two steps that stay among the
// neighbours. Walks on the whole of a strongly regular graph look the same from
// every vertex, and these seldom do. The colours of arcs are ignored.
func (w *Workspace) Neighbourhoods(g *refine.Graph, cells []int32, meter *refine.Meter) []uint64 {
	n := g.Order()
	w.keys, w.local = refine.Resize(w.keys, n), refine.Zeroed(w.local, n)
	for v := int32(0); int(v) < n && meter.Err == nil; v++ {
		neighbours := g.Row(v)
		for len(w.salts) < 2*len(neighbours) {
			w.salts = append(w.salts, refine.Mix(uint64(len(w.salts))))
		}
		words := w.induce(g, neighbours, meter)
		var key uint64
		for i, u := range neighbours {
			key += refine.Mix(w.walksFrom(i, len(neighbours), words) + uint64(cells[u]))
			if !meter.Add(len(neighbours) * (words + 1) / 4) {
				break
			}
		}
		w.keys[v] = key
	}
	return w.keys
}

// induce fills w.rows with the adjacency matrix among the given vertices, which
// it numbers from 1, and returns the words in a row. Column 0 stays empty.
func (w *Workspace) induce(g *refine.Graph, vertices []int32, meter *refine.Meter) (words int) {
	words = len(vertices)/64 + 1
	w.rows = refine.Zeroed(w.rows, len(vertices)*words)
	local, arcs := w.local, 0
	for i, u := range vertices {
		local[u] = int32(i + 1)
	}
	for i, u := range vertices {
		row, heads := w.rows[i*words:][:words], g.Row(u)
		if words == 1 {
			var word uint64
			for _, head := range heads {
				word |= 1 << (local[head] & 63)
			}
			row[0] = word
		} else {
			for _, head := range heads {
				row[local[head]>>6] |= 1 << (local[head] & 63)
			}
		}
		row[0] &^= 1
		arcs += len(heads)
	}
	for _, u := range vertices {
		local[u] = 0
	}
	meter.Add(arcs / 4)
	return words
}

// walksFrom hashes the multiset of the entries of row i of B and of B², where B
// is the matrix in w.rows.
func (w *Workspace) walksFrom(i, size, words int) (hash uint64) {
	row, salts := w.rows[i*words:][:words], w.salts
	if words == 1 {
		word, adjacent := row[0], row[0]
		for _, other := range w.rows {
			adjacent >>= 1
			hash += salts[2*bits.OnesCount64(word&other)+int(adjacent&1)]
		}
		return hash
	}
	for j := range size {
		common := 0
		for k, other := range w.rows[j*words:][:words] {
			common += bits.OnesCount64(row[k] & other)
		}
		hash += salts[2*common+int(row[(j+1)>>6]>>((j+1)&63)&1)]
	}
	return hash
}

// NeighbourhoodCost returns the cost of Neighbourhoods.
func NeighbourhoodCost(g *refine.Graph) int64 {
	var cost int64
	for v := range int32(g.Order()) {
		d := int64(min(len(g.Row(v)), 1<<20))
		cost = min(cost+1+d+d*d*(d/64+3)/4, 1<<60)
	}
	return cost
}
