// Package wavefront schedules the steps of a local update on a graph.
//
// The vertices are cut into tiles, and a step of one tile depends only on the
// previous step of itself and its neighbours. That allows two savings:
//
//   - Tiles that the wave has not reached hold zeros, and are skipped.
//   - Tiles are sorted into breadth-first levels, so that neighbours are at most
//     one level apart. Where levels are narrow, as in lattices and meshes, a
//     sweep takes each through several steps while it is in cache.
//
// Neither changes what is computed for a tile, so results do not depend on the
// number of threads.
package wavefront

import "slices"

// maxNeighbours is the most neighbours of a tile that are worth tracking. With
// more the wave is everywhere within a few steps.
const maxNeighbours = 64

// Neighbours is the set of tiles that one tile touches.
type Neighbours []int32

// Touched returns the tiles, of 2^shift items each, that hold the items.
func Touched(items []int32, shift int) Neighbours {
	var (
		n      Neighbours
		recent [64]int32 // one more than the last tile seen with each residue
	)
	for _, item := range items {
		tile := item >> (shift & 31)
		if recent[tile&63] == tile+1 {
			continue
		}
		recent[tile&63] = tile + 1
		if n = n.With(tile); n.crowded() {
			break
		}
	}
	return n
}

// With returns the set with a tile added.
func (n Neighbours) With(tile int32) Neighbours {
	if slices.Contains(n, tile) {
		return n
	}
	return append(n, tile)
}

func (n Neighbours) crowded() bool { return len(n) > maxNeighbours }

// Plan is the graph of tiles. It is safe for concurrent use.
type Plan struct {
	neighbours [][]int32 // nil if some tile is crowded; there is then one level
	order      []int32   // the tiles, level by level
	starts     []int     // level l is order[starts[l]:starts[l+1]]
	widest     int       // the most tiles in a level
}

// NewPlan sorts tiles into levels. Two are neighbours if either touches the other.
func NewPlan(touched []Neighbours) *Plan {
	tiles := len(touched)
	p := &Plan{order: make([]int32, 0, tiles), starts: []int{0}}
	if slices.ContainsFunc(touched, Neighbours.crowded) {
		for tile := range tiles {
			p.order = append(p.order, int32(tile))
		}
		p.starts, p.widest = []int{0, tiles}, tiles
		return p
	}
	p.neighbours = make([][]int32, tiles)
	for tile, n := range touched {
		for _, other := range n {
			p.neighbours[tile] = append(p.neighbours[tile], other)
			if !slices.Contains(touched[other], int32(tile)) {
				p.neighbours[other] = append(p.neighbours[other], int32(tile))
			}
		}
	}
	seen := make([]bool, tiles)
	visit := func(tile int32) {
		if !seen[tile] {
			seen[tile] = true
			p.order = append(p.order, tile)
		}
	}
	for root := range tiles {
		first := len(p.order)
		visit(int32(root))
		for end := len(p.order); first < end; first, end = end, len(p.order) {
			p.starts, p.widest = append(p.starts, end), max(p.widest, end-first)
			for _, tile := range p.order[first:end] {
				for _, other := range p.neighbours[tile] {
					visit(other)
				}
			}
		}
	}
	return p
}

func (p *Plan) levels() int { return len(p.starts) - 1 }

// span returns the tiles of the levels from first up to end.
func (p *Plan) span(first, end int) []int32 { return p.order[p.starts[first]:p.starts[end]] }
