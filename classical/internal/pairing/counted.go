package pairing

import (
	"math"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/refine"
)

// countBits is the width of a number of parallel edges in a colour or a tint.
const countBits = 10

// counted encodes a graph whose edges differ only in direction and number. The
// numbers can then be the colours, with no table, and on a small graph the table
// costs more than the search. It returns nil for any other graph, for numbers that
// may not fit, or if the meter stops.
func counted(d *csr.Data, meter *refine.Meter) *refine.Graph {
	simple := !d.Directed && !d.Parallel && d.Loops == 0 // needs no copy at all
	if simple || d.Out.Weights != nil || d.Out.Labels != nil || len(d.VertexLabelNames) > math.MaxInt32>>countBits {
		return nil
	}
	g := &refine.Graph{Offsets: make([]int, d.N+1), Tints: make([]int32, d.N)}
	copy(g.Tints, d.VertexLabels)
	heads, colours, last := make([]int32, 2*d.M), make([]int32, 2*d.M), -1
	for u := range d.N {
		out, in := d.Out.Row(u), d.In.Row(u)
		if !d.Directed {
			in = nil
		}
		if d.Parallel && len(out)+len(in) >= 1<<countBits || !meter.Add(1+len(out)+len(in)) {
			return nil
		}
		g.Tints[u] <<= countBits
		// The rows are merged without a branch on which is next, as that cannot be predicted.
		i, j, previous := 0, 0, int32(None)
		for range len(out) + len(in) {
			to, from := headAt(out, i), headAt(in, j)
			v, inward := min(to, from), one(from < to)
			i, j = i+1-inward, j+inward
			if int(v) == u {
				g.Tints[u] += int32(1 - inward)
				continue
			}
			last += one(v != previous)
			heads[last], previous = v, v
			colours[last] += 1 << (countBits * inward)
		}
		g.Offsets[u+1] = last + 1
	}
	g.Heads, g.Colours = heads[:last+1], colours[:last+1]
	return g
}

func headAt(row []int32, i int) int32 {
	if i < len(row) {
		return row[i]
	}
	return math.MaxInt32
}

func one(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
