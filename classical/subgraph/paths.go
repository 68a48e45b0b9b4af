package subgraph

import (
	"cmp"
	"math"
	"slices"
)

// This file has the two orders that estimate the embeddings of paths.

// cfl orders the 2-core, then the trees that hang from it, then the leaves.
func (o *ordering) cfl(component []int32) {
	core := o.twoCore(component)
	root := o.rootCFL(component, core)
	t := o.breadthFirst(root)
	o.place(root)

	if paths := o.treePaths(t, root, func(u int32) bool { _, in := slices.BinarySearch(core, u); return in }); len(paths) > 0 {
		// The first path is favoured for its non-tree edges, which prune.
		first := least(paths, func(p path) rank { return rank{p.embeddings[0] / float64(1+o.nonTreeEdges(t, p))} })
		o.place(paths[first].vertices...)
		o.placePaths(slices.Delete(paths, first, first+1))
	}
	if len(core) == 0 {
		core = []int32{root}
	}
	for _, u := range core {
		o.placePaths(o.treePaths(t, u, func(w int32) bool { return !o.placed[w] && !o.isLeaf(w) }))
	}
	o.place(slices.SortedStableFunc(slices.Values(o.frontier), func(u, w int32) int {
		return cmp.Compare(len(o.candidates[u].list), len(o.candidates[w].list))
	})...)
}

// A path goes down a tree. embeddings[i] is the number of walks in the index
// that follow it from vertices[i] to its end.
type path struct {
	vertices   []int32
	embeddings []float64
}

// treePaths returns the longest paths down from top through the chosen vertices.
func (o *ordering) treePaths(t *tree, top int32, chosen func(int32) bool) (paths []path) {
	var trail []int32
	var descend func(u int32)
	descend = func(u int32) {
		trail = append(trail, u)
		last := true
		for _, w := range o.pattern.neighbors(u) {
			if t.parent(w) == u && chosen(w) && o.spend(1) {
				last = false
				descend(w)
			}
		}
		if last && u != top && o.reserve(12*float64(len(trail)), "the paths of the CFL order") {
			paths = append(paths, o.newPath(slices.Clone(trail)))
		}
		trail = trail[:len(trail)-1]
	}
	descend(top)
	return paths
}

func (o *ordering) newPath(vertices []int32) path {
	p := path{vertices, make([]float64, len(vertices))}
	walks := o.ones(vertices[len(vertices)-1])
	for i := len(vertices) - 2; i >= 0 && o.err == nil; i-- {
		walks = o.sumOverLinks(vertices[i], vertices[i+1], walks)
		for _, count := range walks {
			p.embeddings[i] += count
		}
	}
	return p
}

func (o *ordering) nonTreeEdges(t *tree, p path) (count int) {
	for _, u := range p.vertices {
		if !o.spend(o.pattern.degree(u)) {
			break
		}
		for _, w := range o.pattern.neighbors(u) {
			if t.parent(w) != u && t.parent(u) != w {
				count++
			}
		}
	}
	return count
}

// placePaths repeatedly appends the path with the fewest embeddings for each
// candidate of its connection vertex, the last that is already in the order.
func (o *ordering) placePaths(paths []path) {
	for len(paths) > 0 && o.err == nil {
		next := least(paths, func(p path) rank {
			i := slices.IndexFunc(p.vertices, func(u int32) bool { return !o.placed[u] }) - 1
			o.spend(i + 1)
			return rank{p.embeddings[i] / float64(len(o.candidates[p.vertices[i]].list))}
		})
		o.place(paths[next].vertices...)
		paths = slices.Delete(paths, next, next+1)
	}
}

// pathWeights returns DP-iso's weight array: for each candidate of u, the fewest
// embeddings of any tree-like path from u. Such a path goes down the DAG through
// vertices that have one parent.
func (p *plan) pathWeights() [][]float64 {
	weights := make([][]float64, p.size)
	for _, u := range slices.Backward(p.order) {
		if !p.reserve(8*float64(len(p.candidates[u].list)), "the weights of the DP-iso order") {
			break
		}
		for _, child := range p.children[u] {
			if len(p.parents[child]) > 1 {
				continue
			}
			sums := p.sumOverLinks(u, child, weights[child])
			for i, weight := range weights[u] {
				sums[i] = min(sums[i], weight)
			}
			weights[u] = sums
		}
		if weights[u] == nil {
			weights[u] = p.ones(u)
		}
	}
	return weights
}

func (x *index) ones(u int32) []float64 {
	return slices.Repeat([]float64{1}, len(x.candidates[u].list))
}

// sumOverLinks gives each candidate of u the sum of the values of its
// neighbours in C(w). The sums are estimates, and are capped to stay finite.
func (x *index) sumOverLinks(u, w int32, values []float64) []float64 {
	l := x.link(u, w)
	sums := make([]float64, len(x.candidates[u].list))
	for i := 0; i < len(sums) && x.err == nil; i++ {
		row := l.row(int32(i))
		for _, j := range row {
			sums[i] += values[j]
		}
		sums[i] = min(sums[i], math.MaxFloat32)
		x.spend(1 + len(row))
	}
	return sums
}
