package pathcount

import (
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/refine"
)

// A relater turns an invariant into colour refinement. It joins each pair of
// vertices that the invariant looks at by an arc whose colour hashes all that it
// sees of them. A collision can leave a cell unsplit, and never changes a verdict.
type relater struct {
	Invariant
	meter *refine.Meter

	bytes, granted float64 // of all the relations so far

	paths   paths
	pairs   []pair  // by vertex; zero between sources
	reached []int32 // the vertices whose pairs are not zero
}

// pair is what is known of a vertex, as seen from the source.
type pair struct {
	hash             uint64
	reached, related bool
}

// relate returns the relation of g, or nil if the meter stops.
func (r *relater) relate(g *refine.Graph) *refine.Graph {
	if r.Kind == Neighbours {
		return g
	}
	n, words := g.Order(), 0
	if r.Kind == Paths {
		words = wordsPerCount(g, r.Delta)
	}
	arcs := r.mostArcs(g)
	if !r.reserve(8*arcs+16*float64(n)*float64(words), n) {
		return nil
	}
	r.paths.reset(g, words)
	r.pairs = refine.Zeroed(r.pairs, n)
	relation := &refine.Graph{
		Offsets: make([]int, 1, n+1),
		Heads:   make([]int32, 0, int(arcs)),
		Colours: make([]int32, 0, int(arcs)),
		Tints:   make([]int32, n),
	}
	for v := range int32(n) {
		if r.survey(g, v); r.meter.Err != nil {
			return nil
		}
		relation.Tints[v] = colour(r.pairs[v].hash)
		for _, u := range r.reached {
			if u != v && r.pairs[u].related {
				relation.Heads, relation.Colours = append(relation.Heads, u), append(relation.Colours, colour(r.pairs[u].hash))
			}
			r.pairs[u] = pair{}
		}
		relation.Offsets = append(relation.Offsets, len(relation.Heads))
	}
	return relation
}

// colour cuts a hash down to a positive int32.
func colour(hash uint64) int32 { return int32(max(hash>>33, 1)) }

// survey fills in the pairs of v with the vertices within Delta of it.
func (r *relater) survey(g *refine.Graph, v int32) {
	r.reached = append(r.reached[:0], v)
	r.pairs[v] = pair{hash: refine.Mix(uint64(g.Tint(v))), reached: true}
	for i, u := range g.Row(v) {
		r.pairs[u].hash = uint64(g.Colour(g.Offsets[v]+i)) << 32
	}
	r.paths.start(v)
	for length := 1; length <= r.Delta && r.paths.extend(r.meter); length++ {
		for _, u := range r.paths.ends {
			p := &r.pairs[u]
			if !p.reached { // so length is the distance
				*p = pair{refine.Mix(p.hash + uint64(length)), true, length >= r.Shortest}
				r.reached = append(r.reached, u)
			}
			if r.Kind == Paths && length >= r.Shortest {
				p.hash, p.related = refine.Mix(p.hash+uint64(length)), true
				for _, word := range r.paths.count(u) {
					p.hash = refine.Mix(p.hash + word)
				}
			}
		}
	}
}

// mostArcs bounds the size of the relation.
func (r *relater) mostArcs(g *refine.Graph) (arcs float64) {
	n := g.Order()
	// ball[v] bounds the other vertices within some distance of v, and grows by one
	// step a round. A neighbour's ball counts v in place of the neighbour.
	ball, next := make([]float64, n), make([]float64, n)
	for v := range ball {
		ball[v] = float64(len(g.Row(int32(v))))
	}
	for range r.Delta - 1 {
		for v := range ball {
			row, sum := g.Row(int32(v)), 0.0
			if !r.meter.Add(1 + len(row)) {
				return 0
			}
			for _, u := range row {
				sum += ball[u]
			}
			next[v] = min(sum, float64(n-1))
		}
		ball, next = next, ball
	}
	for _, size := range ball {
		arcs += size
	}
	return arcs
}

// reserve adds to the memory in use, and reports whether to go on. It asks for
// a little more, so that many small components do not each have to ask.
func (r *relater) reserve(bytes float64, n int) bool {
	if r.bytes += bytes; r.bytes > r.granted {
		r.granted = 1.1 * r.bytes
		r.meter.Fail(memory.Fits(r.granted, "relating %d vertices up to distance %d", n, r.Delta))
	}
	return r.meter.Err == nil
}
