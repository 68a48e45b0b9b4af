package csr

import (
	"cmp"
	"slices"
)

// EdgeList holds edges as parallel arrays. Weights and Labels may be nil.
type EdgeList struct {
	Tails, Heads []int32
	Weights      []float64
	Labels       []int32
}

// Build sorts edges between the vertices 0 to n-1 into rows.
func Build(n int, directed bool, edges EdgeList) *Data {
	d := &Data{N: n, M: len(edges.Tails), Directed: directed}
	d.Out = scatter(n, edges, !directed)
	d.In = d.Out
	if directed {
		edges.Tails, edges.Heads = edges.Heads, edges.Tails
		d.In = scatter(n, edges, false)
	}
	for v := range n {
		previous := int32(-1)
		for _, head := range d.Out.Row(v) {
			if int(head) == v {
				d.Loops++
			}
			if head == previous {
				d.Parallel = true
			}
			previous = head
		}
	}
	return d
}

const scatterBatch = 128

// scatter is a counting sort by tail. With mirror, each edge that is not a
// loop also lands in its head's row.
func scatter(n int, edges EdgeList, mirror bool) Rows {
	// next[v+1] starts as the first slot of row v and ends as that of row v+1.
	next := make([]int, n+2)
	for i, u := range edges.Tails {
		next[int(u)+2]++
		if v := edges.Heads[i]; mirror && u != v {
			next[int(v)+2]++
		}
	}
	for v := 2; v < len(next); v++ {
		next[v] += next[v-1]
	}
	arcs := next[n+1]
	r := Rows{Offsets: next[:n+1], Heads: make([]int32, arcs)}
	if edges.Weights != nil {
		r.Weights = make([]float64, arcs)
	}
	if edges.Labels != nil {
		r.Labels = make([]int32, arcs)
	}
	// In a large graph both a row's counter and its slot miss the cache. Taking
	// slots for a batch before filling them lets the misses of each loop overlap.
	var slots [scatterBatch]int
	place := func(first int, tails, heads []int32, skipLoops bool) {
		for i, u := range tails {
			if slots[i] = -1; !skipLoops || u != heads[i] {
				slots[i] = next[int(u)+1]
				next[int(u)+1]++
			}
		}
		for i, at := range slots[:len(tails)] {
			if at < 0 {
				continue
			}
			r.Heads[at] = heads[i]
			if r.Weights != nil {
				r.Weights[at] = edges.Weights[first+i]
			}
			if r.Labels != nil {
				r.Labels[at] = edges.Labels[first+i]
			}
		}
	}
	for first := 0; first < len(edges.Tails); first += scatterBatch {
		end := min(first+scatterBatch, len(edges.Tails))
		tails, heads := edges.Tails[first:end], edges.Heads[first:end]
		place(first, tails, heads, false)
		if mirror {
			place(first, heads, tails, true)
		}
	}
	r.sortRows()
	return r
}

func (r *Rows) sortRows() {
	n := len(r.Offsets) - 1
	if r.Weights == nil && r.Labels == nil {
		for v := range n {
			slices.Sort(r.Row(v))
		}
		return
	}
	type arc struct {
		head, label int32
		weight      float64
	}
	var row []arc
	for v := range n {
		first := r.Offsets[v]
		row = row[:0]
		for i, head := range r.Row(v) {
			row = append(row, arc{head, r.Label(first + i), r.Weight(first + i)})
		}
		slices.SortFunc(row, func(a, b arc) int {
			if a.head != b.head {
				return cmp.Compare(a.head, b.head)
			}
			return cmp.Or(cmp.Compare(a.label, b.label), cmp.Compare(a.weight, b.weight))
		})
		for i, a := range row {
			r.Heads[first+i] = a.head
			if r.Labels != nil {
				r.Labels[first+i] = a.label
			}
			if r.Weights != nil {
				r.Weights[first+i] = a.weight
			}
		}
	}
}

// Components numbers the weakly connected components in the order of their
// lowest vertices, and returns each vertex's component and their count.
func (d *Data) Components() (component []int32, count int) {
	component = make([]int32, d.N)
	for v := range component {
		component[v] = -1
	}
	var stack []int32
	reach := func(heads []int32) {
		for _, w := range heads {
			if component[w] < 0 {
				component[w] = int32(count)
				stack = append(stack, w)
			}
		}
	}
	for root := range d.N {
		if component[root] >= 0 {
			continue
		}
		reach([]int32{int32(root)})
		for len(stack) > 0 {
			v := int(stack[len(stack)-1])
			stack = stack[:len(stack)-1]
			reach(d.Out.Row(v))
			if d.Directed {
				reach(d.In.Row(v))
			}
		}
		count++
	}
	return component, count
}
