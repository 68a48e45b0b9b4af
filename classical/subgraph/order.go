package subgraph

import "slices"

// An ordering is a matching order φ as it grows.
type ordering struct {
	*index
	order    []int32
	placed   []bool
	backward []int   // |N(u) ∩ φ|
	frontier []int32 // N(φ) − φ
	marked   []bool  // scratch, all false between uses
}

// matchingOrder orders the pattern, one component after another. For DP-iso it
// is the order that directs the DAG, within which the search chooses.
func (x *index) matchingOrder() []int32 {
	o := &ordering{index: x, placed: make([]bool, x.size), marked: make([]bool, x.size), backward: make([]int, x.size)}
	for _, component := range x.components {
		switch x.Order {
		case OrderQuickSI:
			o.quickSI(component)
		case OrderGraphQL:
			o.graphQL(component)
		case OrderCFL:
			o.cfl(component)
		case OrderCECI:
			o.place(x.breadthFirst(x.rootCECI(component)).order...)
		case OrderDPiso:
			o.place(x.breadthFirst(x.rootDPiso(component)).order...)
		case OrderRI:
			o.ri(component)
		case OrderVF2PP:
			o.vf2pp(component)
		}
	}
	return o.order
}

// place appends those of the vertices that are not in the order yet.
func (o *ordering) place(vertices ...int32) {
	for _, u := range vertices {
		if o.placed[u] {
			continue
		}
		o.placed[u] = true
		o.order = append(o.order, u)
		for _, w := range o.pattern.neighbors(u) {
			if o.backward[w]++; o.backward[w] == 1 {
				o.frontier = append(o.frontier, w)
			}
		}
	}
	o.frontier = slices.DeleteFunc(o.frontier, o.isPlaced)
}

func (o *ordering) isPlaced(u int32) bool { return o.placed[u] }

// placeLeast appends the vertex of least rank.
func (o *ordering) placeLeast(vertices []int32, rankOf func(int32) rank) {
	o.place(vertices[least(vertices, rankOf)])
}

// grow appends the frontier's vertex of least rank until the component is done.
func (o *ordering) grow(rankOf func(int32) rank) {
	for len(o.frontier) > 0 && o.spend(len(o.frontier)) {
		o.placeLeast(o.frontier, rankOf)
	}
}

func (o *ordering) degreeOf(u int32) float64  { return float64(o.pattern.degree(u)) }
func (o *ordering) frequency(u int32) float64 { return float64(o.candidates[u].size()) }

// quickSI grows a minimum spanning tree, where an edge weighs as many target
// edges as join its two labels. It starts from the lightest edge's rarer end.
func (o *ordering) quickSI(component []int32) {
	weights := map[[2]span]float64{}
	lightestEdge := func(u int32, toPlaced bool) float64 {
		lightest := float64(len(o.target.heads))
		for _, w := range o.pattern.neighbors(u) {
			if o.placed[w] != toPlaced || !o.spend(1) {
				continue
			}
			labels := [2]span{o.candidates[u].span, o.candidates[w].span}
			if _, known := weights[labels]; !known {
				weights[labels] = o.edgesBetween(labels[0], labels[1])
			}
			lightest = min(lightest, weights[labels])
		}
		return lightest
	}
	o.placeLeast(component, func(u int32) rank { return rank{lightestEdge(u, false), o.frequency(u), o.degreeOf(u)} })
	o.grow(func(u int32) rank { return rank{lightestEdge(u, true), -float64(o.backward[u]), o.degreeOf(u)} })
}

func (o *ordering) edgesBetween(a, b span) float64 {
	arcs := 0
	for v := a.lo; v < a.hi && o.spend(1); v++ {
		first, end := o.target.arcsInto(v, b)
		arcs += end - first
	}
	if a == b {
		arcs /= 2
	}
	return float64(arcs)
}

// graphQL is the greedy left-deep join: the neighbour with the fewest candidates.
func (o *ordering) graphQL(component []int32) {
	fewest := func(u int32) rank { return rank{float64(len(o.candidates[u].list)), -o.degreeOf(u)} }
	o.placeLeast(component, fewest)
	o.grow(fewest)
}

// ri starts at the highest degree and takes the vertex with the most neighbours
// in φ. Ties go to the most vertices of φ that share with it a neighbour outside
// φ, and then to the most neighbours that φ does not touch.
func (o *ordering) ri(component []int32) {
	o.placeLeast(component, func(u int32) rank { return rank{-o.degreeOf(u)} })
	var shared []int32
	o.grow(func(u int32) rank {
		shared = shared[:0]
		untouched := 0
		for _, w := range o.pattern.neighbors(u) {
			if o.placed[w] || !o.spend(o.pattern.degree(w)) {
				continue
			}
			if o.backward[w] == 0 {
				untouched++
			}
			for _, beyond := range o.pattern.neighbors(w) {
				if o.placed[beyond] && !o.marked[beyond] {
					o.marked[beyond] = true
					shared = append(shared, beyond)
				}
			}
		}
		for _, w := range shared {
			o.marked[w] = false
		}
		return rank{-float64(o.backward[u]), -float64(len(shared)), -float64(untouched)}
	})
}

// vf2pp goes level by level from the rarest label and highest degree. Within a
// level it takes the most neighbours in φ, the highest degree, the rarest label.
func (o *ordering) vf2pp(component []int32) {
	root := component[least(component, func(u int32) rank { return rank{o.frequency(u), -o.degreeOf(u)} })]
	for _, level := range o.breadthFirst(root).levels() {
		for len(level) > 0 && o.spend(len(level)) {
			o.placeLeast(level, func(u int32) rank { return rank{-float64(o.backward[u]), -o.degreeOf(u), o.frequency(u)} })
			level = slices.DeleteFunc(level, o.isPlaced)
		}
	}
}
