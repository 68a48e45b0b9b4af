package walkinv

import "github.com/qwbench/qwbench/internal/refine"

// ClosedWalks keys v by the state Hʳ|v⟩ after r steps: its entry at v, which
// counts closed walks, and the multiset of the other entries with their cells.
// That sees every cycle through v of length up to 2r, and touches only the ball
// of radius r.
func (w *Workspace) ClosedWalks(g *refine.Graph, cells []int32, r int, meter *refine.Meter) []uint64 {
	n := g.Order()
	w.keys, w.visitor, w.ball = refine.Resize(w.keys, n), refine.Zeroed(w.visitor, n), refine.Resize(w.ball, n)
	w.amplitude, w.next = refine.Resize(w.amplitude, n), refine.Zeroed(w.next, n)
	amplitude, next, visitor := w.amplitude, w.next, w.visitor
	for v := int32(0); int(v) < n && meter.Err == nil; v++ {
		ball := append(w.ball[:0], v)
		amplitude[v], visitor[v] = 1, v+1
		for range r {
			arcs := 0
			for _, u := range ball {
				x, first := amplitude[u], g.Offsets[u]
				next[u] += x * refine.Salt(cells[u])
				row := g.Row(u)
				for i, head := range row {
					if visitor[head] != v+1 {
						visitor[head] = v + 1
						ball = append(ball, head)
					}
					if g.Colours == nil {
						next[head] += x
					} else {
						next[head] += x * (refine.Salt(-g.Colours[first+i]) | 1)
					}
				}
				arcs += len(row)
			}
			for _, u := range ball {
				amplitude[u], next[u] = next[u], 0
			}
			meter.Add(arcs)
		}
		key := amplitude[v]
		for _, u := range ball {
			key += refine.Mix(amplitude[u] + uint64(cells[u]))
		}
		w.keys[v] = key
	}
	return w.keys
}

// maxRadius bounds the walks on graphs whose balls grow slowly, such as grids.
const maxRadius = 16

// Radius returns the most steps that ClosedWalks can take within a budget, and
// their cost. It stops where every ball may be the whole graph.
func (w *Workspace) Radius(g *refine.Graph, budget int64, meter *refine.Meter) (r int, cost int64) {
	n, arcs := g.Order(), int64(len(g.Heads))
	w.walks, w.longer = refine.Resize(w.walks, n), refine.Resize(w.longer, n)
	for v := range w.walks {
		w.walks[v] = 1
	}
	// A step from v follows no more arcs than there are walks of that length.
	for full := 0; r < maxRadius && full < 2 && meter.Add(g.Volume()/4); r++ {
		var step int64
		for v := range int32(n) {
			var walks int64
			for _, u := range g.Row(v) {
				walks += w.walks[u]
			}
			w.longer[v] = min(walks, arcs)
			step += w.longer[v]
		}
		if step > budget-cost {
			break
		}
		if step == int64(n)*arcs {
			full++
		}
		cost += step
		w.walks, w.longer = w.longer, w.walks
	}
	return r, cost
}
