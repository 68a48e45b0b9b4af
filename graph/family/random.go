package family

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/qwbench/qwbench/graph"
)

// GNP returns the Erdős–Rényi graph in which each pair is an edge with
// probability p. It takes O(n + m), by drawing the gaps between edges.
func GNP(n int, p float64, seed uint64) (*graph.Graph, error) {
	if err := atLeast("the number of vertices", n, 0); err != nil {
		return nil, err
	}
	if !(p >= 0 && p <= 1) {
		return nil, fmt.Errorf("the probability must be from 0 to 1, not %v", p)
	}
	pairs := float64(n) * float64(n-1) / 2
	b, err := start(float64(n), p*pairs)
	if err != nil {
		return nil, err
	}
	rng, logMiss := newRand(seed), math.Log1p(-p)
	for u, v := -1, 1; p > 0; {
		gap := math.Log(1-rng.Float64()) / logMiss
		if gap >= pairs {
			break
		}
		for u += 1 + int(gap); u >= v && v < n; v++ {
			u -= v
		}
		if v >= n {
			break
		}
		b.AddEdge(u, v)
	}
	return b.Build()
}

// Tree returns a uniformly random tree on n numbered vertices.
func Tree(n int, seed uint64) (*graph.Graph, error) {
	if err := atLeast("the number of vertices", n, 0); err != nil {
		return nil, err
	}
	b, err := start(float64(n), float64(max(n-1, 0)))
	if err != nil {
		return nil, err
	}
	// Aldous's form of the random-walk spanning tree of Kₙ: each vertex joins a
	// random one, or failing that the one before it; then all are renumbered.
	rng := newRand(seed)
	number := rng.Perm(n)
	for v := 1; v < n; v++ {
		b.AddEdge(number[v], number[min(rng.IntN(n), v-1)])
	}
	return b.Build()
}

// ScaleFree returns a Barabási–Albert graph. It starts as a star with m leaves,
// and each later vertex joins m others, drawn in proportion to their degree.
func ScaleFree(n, m int, seed uint64) (*graph.Graph, error) {
	if m < 1 || m >= n {
		return nil, fmt.Errorf("the edges per new vertex must be at least 1 and below the %d vertices, not %d", n, m)
	}
	b, err := start(float64(n), float64(m)*float64(n-m))
	if err != nil {
		return nil, err
	}
	rng := newRand(seed)
	ends := make([]int32, 0, 2*m*(n-m)) // each vertex, as often as its degree
	join := func(u, v int) {
		b.AddEdge(u, v)
		ends = append(ends, int32(u), int32(v))
	}
	for leaf := 1; leaf <= m; leaf++ {
		join(0, leaf)
	}
	joinedBy := make([]int32, n)
	for v := m + 1; v < n; v++ {
		old := len(ends)
		for len(ends) < old+2*m {
			if u := ends[rng.IntN(old)]; joinedBy[u] != int32(v) {
				joinedBy[u] = int32(v)
				join(int(u), v)
			}
		}
	}
	return b.Build()
}

// Regular returns a random graph in which every vertex has the given degree.
// It may be disconnected. The distribution is close to uniform for small
// degrees, but not exactly so.
func Regular(n, degree int, seed uint64) (*graph.Graph, error) {
	if n < 1 || degree < 0 || degree >= n || n%2 == 1 && degree%2 == 1 {
		return nil, fmt.Errorf("no graph on %d vertices is regular of degree %d: the degree must be below their number, and one of the two even", n, degree)
	}
	size := float64(n) * float64(degree) / 2
	b, err := start(float64(n), size)
	if err != nil {
		return nil, err
	}
	rng := newRand(seed)
	sparse := min(degree, n-1-degree) // pairing works best below half density
	p := pair(rng, n, sparse)
	for p == nil {
		p = pair(rng, n, sparse)
	}
	if sparse < degree {
		return where(float64(n), size, func(u, v int) bool { return p.free(int32(u), int32(v)) })
	}
	for _, e := range p.edges {
		b.AddEdge(int(e[0]), int(e[1]))
	}
	return b.Build()
}

// pairing is a simple graph that grows by joining half-edges.
type pairing struct {
	edges   [][2]int32
	present map[[2]int32]struct{}
}

func key(u, v int32) [2]int32 { return [2]int32{min(u, v), max(u, v)} }

func (p *pairing) free(u, v int32) bool {
	_, taken := p.present[key(u, v)]
	return u != v && !taken
}

func (p *pairing) join(u, v int32) {
	p.edges = append(p.edges, key(u, v))
	p.present[key(u, v)] = struct{}{}
}

// pair joins shuffled half-edges two by two. A pair that would be a loop or a
// repeat is spliced into a random edge instead. It returns nil if stuck.
func pair(rng *rand.Rand, n, degree int) *pairing {
	halves := make([]int32, n*degree)
	for i := range halves {
		halves[i] = int32(i / degree)
	}
	rng.Shuffle(len(halves), func(i, j int) { halves[i], halves[j] = halves[j], halves[i] })
	p := &pairing{make([][2]int32, 0, len(halves)/2), make(map[[2]int32]struct{}, len(halves)/2)}
	var clashes [][]int32
	for ends := range slices.Chunk(halves, 2) {
		if p.free(ends[0], ends[1]) {
			p.join(ends[0], ends[1])
		} else {
			clashes = append(clashes, ends)
		}
	}
	for _, ends := range clashes {
		if !p.splice(rng, ends[0], ends[1]) {
			return nil
		}
	}
	return p
}

// splice replaces a random edge x–y by u–x and v–y.
func (p *pairing) splice(rng *rand.Rand, u, v int32) bool {
	for try := 0; try < 200 && len(p.edges) > 0; try++ {
		i, side := rng.IntN(len(p.edges)), rng.IntN(2)
		x, y := p.edges[i][side], p.edges[i][1-side]
		if p.free(u, x) && p.free(v, y) {
			delete(p.present, p.edges[i])
			p.edges[i] = p.edges[len(p.edges)-1]
			p.edges = p.edges[:len(p.edges)-1]
			p.join(u, x)
			p.join(v, y)
			return true
		}
	}
	return false
}
