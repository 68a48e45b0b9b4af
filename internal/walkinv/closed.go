package walkinv

import "github.com/qwbench/qwbench/internal/refine"

// site is the state of a walk at one vertex, together for the sake of the cache.
type site struct {
	amplitude, next uint64
	cell            int32
	walk            int32 // the last start whose walk came here, plus 1
}

// ClosedWalks keys v by the state Hʳ|v⟩ after r steps: its entry at v, which
// counts closed walks, and the multiset of the other entries with their cells.
// That sees the cycles through v of length up to 2r, and touches only the ball
// of radius r.
func (w *Workspace) ClosedWalks(g *refine.Graph, cells []int32, r int, meter *refine.Meter) []uint64 {
	n := g.Order()
	w.keys, w.sites, w.ball = refine.Resize(w.keys, n), refine.Resize(w.sites, n), refine.Resize(w.ball, n)
	sites := w.sites
	for v, c := range cells {
		sites[v] = site{cell: c}
	}
	for v := int32(0); int(v) < n && meter.Err == nil; v++ {
		ball := w.ball[:1]
		ball[0], sites[v].amplitude, sites[v].walk = v, 1, v+1
		for range r {
			ball = step(g, sites, ball, meter)
		}
		key := sites[v].amplitude
		for _, u := range ball {
			key += refine.Mix(sites[u].amplitude + uint64(sites[u].cell))
		}
		w.keys[v] = key
	}
	return w.keys
}

// step applies H to the state on a ball, and returns the ball grown by one.
func step(g *refine.Graph, sites []site, ball []int32, meter *refine.Meter) []int32 {
	walk, arcs := ball[0]+1, 0
	for _, u := range ball {
		x, first, row := sites[u].amplitude, g.Offsets[u], g.Row(u)
		sites[u].next += x * refine.Salt(sites[u].cell)
		for i, head := range row {
			to := &sites[head]
			if to.walk != walk {
				to.walk, ball = walk, append(ball, head)
			}
			if g.Colours == nil {
				to.next += x
			} else {
				to.next += x * (refine.Salt(-g.Colours[first+i]) | 1)
			}
		}
		arcs += len(row)
	}
	for _, u := range ball {
		sites[u].amplitude, sites[u].next = sites[u].next, 0
	}
	meter.Add(arcs / 2)
	return ball
}

// ClosedWalkCost bounds the cost of ClosedWalks. A step from v follows no more
// arcs than there are walks of that length from v, or arcs in all.
func (w *Workspace) ClosedWalkCost(g *refine.Graph, r int, meter *refine.Meter) (cost int64) {
	n := g.Order()
	w.walks, w.longer = refine.Resize(w.walks, n), refine.Resize(w.longer, n)
	for v := range w.walks {
		w.walks[v] = 1
	}
	for ; r > 0 && meter.Add(g.Volume()/8); r-- {
		for v := range int32(n) {
			var walks int64
			for _, u := range g.Row(v) {
				walks += w.walks[u]
			}
			w.longer[v] = min(walks, int64(len(g.Heads)))
			cost = min(cost+w.longer[v], maxCost)
		}
		w.walks, w.longer = w.longer, w.walks
	}
	return cost / 2
}
