package pathcount

import (
	"math/bits"

	"github.com/qwbench/qwbench/internal/refine"
)

// paths counts the paths from one vertex, a length at a time: it is a sparse row
// of A^length. A count is an integer of several words, the lowest first.
type paths struct {
	g     *refine.Graph
	words int

	ends   []int32  // where the paths of this length end
	counts []uint64 // by vertex; valid for the ends

	nextEnds   []int32
	nextCounts []uint64
	listed     []bool // in nextEnds
}

// wordsPerCount returns a width at which no count can overflow: between two
// vertices there are at most Δ^(length−1) paths, for the greatest degree Δ.
func wordsPerCount(g *refine.Graph, length int) int {
	greatest := 0
	for v := range int32(g.Order()) {
		greatest = max(greatest, len(g.Row(v)))
	}
	return (length-1)*bits.Len(uint(greatest))/64 + 1
}

// reset prepares for a graph. With no words, only the ends are found.
func (p *paths) reset(g *refine.Graph, words int) {
	n := g.Order()
	p.g, p.words, p.listed = g, words, refine.Zeroed(p.listed, n)
	p.counts, p.nextCounts = refine.Resize(p.counts, n*words), refine.Resize(p.nextCounts, n*words)
}

// start leaves the one path of length 0 from v.
func (p *paths) start(v int32) {
	p.ends = append(p.ends[:0], v)
	if count := p.count(v); len(count) > 0 {
		clear(count)
		count[0] = 1
	}
}

func (p *paths) count(v int32) []uint64 { return p.counts[int(v)*p.words:][:p.words] }

// extend makes the paths one edge longer, and reports whether to go on.
func (p *paths) extend(meter *refine.Meter) bool {
	p.nextEnds = p.nextEnds[:0]
	for _, u := range p.ends {
		row, count := p.g.Row(u), p.count(u)
		if !meter.Add(1 + len(row)*max(p.words, 1)) {
			return false
		}
		p.list(row)
		if len(count) == 1 {
			addWord(p.nextCounts, row, count[0])
		} else {
			addWords(p.nextCounts, row, count)
		}
	}
	for _, w := range p.nextEnds {
		p.listed[w] = false
	}
	p.ends, p.nextEnds = p.nextEnds, p.ends
	p.counts, p.nextCounts = p.nextCounts, p.counts
	return true
}

// list makes the vertices ends of the longer paths, with a count of 0 if new.
func (p *paths) list(vertices []int32) {
	if len(p.nextEnds) == len(p.listed) { // which soon holds in a dense graph
		return
	}
	for _, w := range vertices {
		if !p.listed[w] {
			p.listed[w], p.nextEnds = true, append(p.nextEnds, w)
			clear(p.nextCounts[int(w)*p.words:][:p.words])
		}
	}
}

// addWords adds a count to that of each of the vertices.
func addWords(counts []uint64, vertices []int32, count []uint64) {
	for _, w := range vertices {
		sum := counts[int(w)*len(count):][:len(count)]
		var carry uint64
		for i, word := range count {
			sum[i], carry = bits.Add64(sum[i], word, carry)
		}
	}
}

func addWord(counts []uint64, vertices []int32, count uint64) {
	for _, w := range vertices {
		counts[w] += count
	}
}
