package refine

import (
	"cmp"
	"slices"
)

// A Partition is an ordered partition of a graph's vertices. A cell is a run of
// Order, and goes by the position at which it starts.
type Partition struct {
	Order []int32 // the vertices, cell by cell, in no set order within a cell
	Trace Trace

	g      *Graph
	meter  *Meter
	places []place // by vertex
	cells  []cell  // by position, valid where a cell starts
	trail  []birth

	// The cells that have yet to split the others. Singletons go first: they
	// are cheap and tell the most.
	singletons, others queue

	hash    uint64   // of the current step
	count   []uint64 // by vertex; 0 between steps
	reached []int32  // the vertices whose count is not 0
	touched []int32  // the cells whose hits are not 0
	spare   []int32
	buckets []int32

	useBits bool
	matrix  BitMatrix // built on first use
	mask    []uint64
}

type place struct{ cell, position int32 }

type cell struct {
	size   int32
	hits   int32 // how many of its vertices the current step has moved to its end
	queued bool
}

// birth records that a cell was split off another.
type birth struct{ cell, parent int32 }

type queue struct {
	cells []int32
	next  int
}

// Reset makes p the coarsest equitable partition of g that respects the colours
// of its vertices. Like Individualise and SplitBy, it writes to p.Trace, and
// returns false, with the refinement unfinished, if the trace is not as expected
// or the meter stops.
func (p *Partition) Reset(g *Graph, meter *Meter) bool {
	n := g.Order()
	p.g, p.meter, p.trail = g, meter, p.trail[:0]
	p.Order, p.places = Resize(p.Order, n), Resize(p.places, n)
	p.cells, p.count, p.spare = Zeroed(p.cells, n), Resize(p.count, n), Resize(p.spare, n)
	p.reached = Resize(p.reached, n+1)
	p.useBits, p.matrix.Bits = g.Dense() && g.Colours == nil, p.matrix.Bits[:0]
	if n == 0 {
		return p.Trace.Emit(0)
	}
	for v := range int32(n) {
		p.Order[v], p.places[v] = v, place{0, v}
		p.count[v] = uint64(g.Tint(v))<<32 | uint64(len(g.Row(v)))
	}
	p.cells[0].size = int32(n)
	if g.Colours != nil { // otherwise the degrees say all that the whole set can
		p.enqueue(0)
	}
	if p.splitAll(); g.Refined {
		p.dropQueues()
	}
	return p.emitAndRefine()
}

// SplitBy splits every cell by an invariant key for each vertex, and refines.
func (p *Partition) SplitBy(keys []uint64) bool {
	copy(p.count, keys)
	p.splitAll()
	return p.emitAndRefine()
}

// Separate makes p discrete by keys that are all distinct. It leaves no trace.
func (p *Partition) Separate(keys []uint64) {
	copy(p.count, keys)
	p.splitAll()
	p.dropQueues()
}

func (p *Partition) emitAndRefine() bool {
	if p.meter.Err != nil || !p.Trace.Emit(word(0, p.hash)) {
		p.dropQueues()
		return false
	}
	return p.refine()
}

func (p *Partition) splitAll() {
	p.hash = 0
	for c, n := int32(0), int32(len(p.Order)); c < n; {
		size := p.cells[c].size
		p.split(c, c)
		p.hash = Mix(p.hash + p.count[p.Order[c]])
		c += size
	}
	clear(p.count)
	p.meter.Add(len(p.Order))
}

// Individualise gives v, which must share its cell, a cell of its own, and refines.
func (p *Partition) Individualise(v int32) bool {
	c := p.places[v].cell
	last := c + p.cells[c].size - 1
	p.move(v, last)
	p.cut(c, last, 1)
	p.enqueue(last)
	return p.refine()
}

// Undo merges cells until there are as many as there once were.
func (p *Partition) Undo(cells int) {
	for i := len(p.trail) - 1; i >= cells-1; i-- {
		b := p.trail[i]
		size := p.cells[b.cell].size
		for _, v := range p.Order[b.cell : b.cell+size] {
			p.places[v].cell = b.parent
		}
		p.cells[b.parent].size += size
	}
	p.trail = p.trail[:cells-1]
}

// Graph returns the graph whose vertices p partitions.
func (p *Partition) Graph() *Graph { return p.g }

// Cells returns the number of cells; a graph without vertices has one.
func (p *Partition) Cells() int { return len(p.trail) + 1 }

// Discrete reports whether every vertex has a cell of its own.
func (p *Partition) Discrete() bool { return p.Cells() >= len(p.Order) }

// CellOf returns the cell of v.
func (p *Partition) CellOf(v int32) int32 { return p.places[v].cell }

// Position returns the index of v in Order.
func (p *Partition) Position(v int32) int32 { return p.places[v].position }

// Size returns the number of vertices in a cell.
func (p *Partition) Size(c int32) int32 { return p.cells[c].size }

// Members returns the vertices of a cell, as a view of Order.
func (p *Partition) Members(c int32) []int32 { return p.Order[c : c+p.cells[c].size] }

// move swaps v with the vertex at a position of the same cell.
func (p *Partition) move(v, to int32) {
	from, other := p.places[v].position, p.Order[to]
	p.Order[from], p.places[other].position = other, from
	p.Order[to], p.places[v].position = v, to
}

// cut makes a new cell of a run of the parent's vertices.
func (p *Partition) cut(parent, c, size int32) {
	p.cells[parent].size -= size
	p.cells[c].size = size
	for _, v := range p.Order[c : c+size] {
		p.places[v].cell = c
	}
	p.trail = append(p.trail, birth{c, parent})
}

// split cuts cell c by count. The vertices before position from count as 0 and
// are not looked at, so the cost does not depend on how many they are.
func (p *Partition) split(c, from int32) {
	end := c + p.cells[c].size
	low, high := p.count[p.Order[from]], p.count[p.Order[from]]
	for _, v := range p.Order[from+1 : end] {
		low, high = min(low, p.count[v]), max(high, p.count[v])
	}
	if low != high {
		p.sortByCount(from, end, low, high)
	} else if from == c {
		return
	}

	born := len(p.trail)
	for start := from; start < end; {
		count, next := p.count[p.Order[start]], start+1
		for next < end && p.count[p.Order[next]] == count {
			next++
		}
		if start != c {
			p.cut(c, start, next-start)
			p.hash = Mix(p.hash + count<<32 + count>>32 + uint64(start))
		}
		start = next
	}

	// Hopcroft's rule: once a cell has split the others, what its largest
	// fragment would tell follows from the rest.
	skipped := c
	if !p.cells[c].queued {
		for _, b := range p.trail[born:] {
			if p.cells[b.cell].size > p.cells[skipped].size {
				skipped = b.cell
			}
		}
		if skipped != c {
			p.enqueue(c)
		}
	}
	for _, b := range p.trail[born:] {
		if b.cell != skipped {
			p.enqueue(b.cell)
		}
	}
}

// sortByCount sorts a run of Order whose counts lie between low and high.
func (p *Partition) sortByCount(from, end int32, low, high uint64) {
	run, count := p.Order[from:end], p.count
	narrow := high-low <= 4*uint64(len(run))
	switch {
	case len(run) <= 6 || len(run) <= 48 && !narrow:
		for i, v := range run {
			for own := count[v]; i > 0 && count[run[i-1]] > own; i-- {
				run[i] = run[i-1]
			}
			run[i] = v
		}
	case narrow:
		p.buckets = Zeroed(p.buckets, int(high-low)+2)
		next, unsorted := p.buckets, p.spare[:len(run)]
		for i, v := range run {
			unsorted[i] = v
			next[count[v]-low+1]++
		}
		for i := 2; i < len(next); i++ {
			next[i] += next[i-1]
		}
		for _, v := range unsorted {
			run[next[count[v]-low]] = v
			next[count[v]-low]++
		}
	default:
		slices.SortFunc(run, func(u, v int32) int { return cmp.Compare(count[u], count[v]) })
	}
	for i, v := range run {
		p.places[v].position = from + int32(i)
	}
}

func (p *Partition) enqueue(c int32) {
	q := &p.others
	if p.cells[c].size == 1 {
		q = &p.singletons
	}
	q.cells = append(q.cells, c)
	p.cells[c].queued = true
}

func (p *Partition) dequeue() (c int32, ok bool) {
	q := &p.singletons
	if q.next == len(q.cells) {
		if q = &p.others; q.next == len(q.cells) {
			return 0, false
		}
	}
	c = q.cells[q.next]
	q.next++
	p.cells[c].queued = false
	return c, true
}

func (p *Partition) dropQueues() {
	for _, q := range [...]*queue{&p.singletons, &p.others} {
		for _, c := range q.cells[q.next:] {
			p.cells[c].queued = false
		}
		q.cells, q.next = q.cells[:0], 0
	}
}
