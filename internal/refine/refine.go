package refine

import (
	"math/bits"
	"slices"
)

// refine splits the cells by their numbers of neighbours in each queued cell,
// the splitter, until none is queued or the partition is discrete.
//
// There are three ways to take a step, for a single vertex, for a sparse
// splitter and for a dense one. They make the same cells and the same word.
func (p *Partition) refine() bool {
	ok := true
	for ok && !p.Discrete() {
		c, more := p.dequeue()
		if !more {
			break
		}
		p.hash = uint64(c)
		before := p.Cells()
		var ends uint64 // hashes the cells in which the splitter's arcs end
		switch splitter := p.Members(c); {
		case len(splitter) == 1 && p.g.Colours == nil:
			ends = p.splitByVertex(splitter[0])
		case p.bitsPay(splitter):
			ends = p.splitByBits(splitter)
		default:
			ends = p.splitByArcs(splitter)
		}
		ok = p.Trace.Emit(word(p.Cells()-before, p.hash+ends)) && p.meter.Err == nil
	}
	p.dropQueues()
	return ok && p.Trace.Emit(lastWord(p.Cells()))
}

// hit moves v to the end of its cell c, before those that were hit earlier.
func (p *Partition) hit(v, c int32) {
	cell := &p.cells[c]
	if cell.hits == 0 {
		p.touched = append(p.touched, c)
	}
	cell.hits++
	p.move(v, c+cell.size-cell.hits)
}

// splitByVertex cuts each cell into the neighbours of u and the rest.
func (p *Partition) splitByVertex(u int32) (ends uint64) {
	row := p.g.Row(u)
	places, cells, order := p.places, p.cells, p.Order
	touched := p.touched[:0]
	for _, v := range row {
		at := &places[v]
		c := at.cell
		ends += Salt(c)
		cell := &cells[c]
		if cell.size == 1 {
			continue
		}
		if cell.hits == 0 {
			touched = append(touched, c)
		}
		cell.hits++
		to := c + cell.size - cell.hits
		other := order[to]
		order[at.position], places[other].position = other, at.position
		order[to], at.position = v, to
	}
	p.touched = touched

	partly := touched[:0]
	for _, c := range touched {
		if cells[c].hits == cells[c].size {
			cells[c].hits = 0
		} else {
			partly = append(partly, c)
		}
	}
	sortCells(partly)
	for _, c := range partly {
		hits := cells[c].hits
		cells[c].hits = 0
		fragment := c + cells[c].size - hits
		p.cut(c, fragment, hits)
		p.hash = Mix(p.hash + 1<<32 + uint64(fragment))
		if cells[c].queued || hits <= cells[c].size {
			p.enqueue(fragment)
		} else {
			p.enqueue(c)
		}
	}
	p.meter.Add(stepCost + len(row) + stepCost*len(partly))
	return ends
}

// stepCost is the work that a step or a split takes beyond its arcs.
const stepCost = 4

// splitByArcs follows the arcs of the splitter, and touches nothing else.
func (p *Partition) splitByArcs(splitter []int32) (ends uint64) {
	reached, arcs := p.countArcs(splitter)
	p.touched = p.touched[:0]
	for _, v := range reached {
		c := p.places[v].cell
		ends += Salt(c) * p.count[v]
		if p.cells[c].size > 1 {
			p.hit(v, c)
		}
	}
	sortCells(p.touched)
	for _, c := range p.touched {
		cell := &p.cells[c]
		from := c + cell.size - cell.hits
		cell.hits = 0
		p.split(c, from)
	}
	for _, v := range reached {
		p.count[v] = 0
	}
	p.meter.Add(stepCost + arcs/2 + 2*len(reached))
	return ends
}

// countArcs adds to the count of each vertex its arcs from the splitter. A
// coloured arc adds a hash of its colour, small enough that no sum wraps to 0.
func (p *Partition) countArcs(splitter []int32) (reached []int32, arcs int) {
	g, count, reached, k := p.g, p.count, p.reached, 0
	shift := bits.Len(uint(len(count))) + 1
	for _, u := range splitter {
		row := g.Row(u)
		arcs += len(row)
		if g.Colours == nil {
			for _, v := range row {
				// Written so that it compiles without a branch.
				old := count[v]
				reached[k] = v
				k += int((old - 1) >> 63)
				count[v] = old + 1
			}
			continue
		}
		for i, colour := range g.Colours[g.Offsets[u]:g.Offsets[u+1]] {
			v := row[i]
			if count[v] == 0 {
				reached[k] = v
				k++
			}
			count[v] += Mix(uint64(colour))>>shift + 1
		}
	}
	return reached[:k], arcs
}

// sortCells puts cells in the order of their positions, which is invariant
// whereas the order in which they were touched is not.
func sortCells(cells []int32) {
	if len(cells) > 16 {
		slices.Sort(cells)
		return
	}
	for i, c := range cells {
		for ; i > 0 && cells[i-1] > c; i-- {
			cells[i] = cells[i-1]
		}
		cells[i] = c
	}
}
