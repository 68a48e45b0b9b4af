package vf2pp

import (
	"math"

	"github.com/qwbench/qwbench/internal/refine"
)

// preferShortCycle moves to the front the root that has a cycle nearest by.
//
// The published order leaves such ties open. In a sparse regular graph every
// vertex ties, and a wrong image of the root shows only when a cycle closes, after
// every arrangement of the tree before it has been tried. The scan costs no more
// than a few passes over the graph.
func preferShortCycle(g *refine.Graph, roots []int32, meter *refine.Meter) {
	const few, passes = 16, 3
	if len(roots) <= few {
		return
	}
	s := cycleScan{g: g, meter: meter, distance: make([]int32, g.Order())}
	stop, shortest := meter.Work+passes*int64(g.Volume()), int32(math.MaxInt32)
	for i, root := range roots {
		if shortest == 3 || meter.Work > stop || meter.Err != nil {
			break
		}
		if length := s.firstCycle(root, shortest); length < shortest {
			shortest, roots[0], roots[i] = length, root, roots[0]
		}
	}
}

type cycleScan struct {
	g        *refine.Graph
	meter    *refine.Meter
	distance []int32 // plus 1; zero between searches
	queue    []int32
}

// firstCycle searches breadth first until two paths from the root meet, and returns
// the sum of their lengths. It returns the limit once it cannot find less.
func (s *cycleScan) firstCycle(root, limit int32) int32 {
	queue, distance, length := s.queue[:0], s.distance, limit
	distance[root], queue = 1, append(queue, root)
	for next := 0; next < len(queue) && length == limit; next++ {
		v := queue[next]
		if 2*distance[v]-1 >= limit || !s.meter.Add(1+len(s.g.Row(v))) {
			break
		}
		for _, w := range s.g.Row(v) {
			if distance[w] == 0 {
				distance[w], queue = distance[v]+1, append(queue, w)
			} else if distance[w] >= distance[v] {
				length = min(length, distance[v]+distance[w]-1)
			}
		}
	}
	for _, v := range queue {
		distance[v] = 0
	}
	s.queue = queue
	return length
}
