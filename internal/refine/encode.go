package refine

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/qwbench/qwbench/internal/csr"
)

// An Encoder turns any graph into a [Graph], without loss. All that joins u to
// v, in either direction, becomes the colour of one arc; a vertex's label and
// loops become its colour. Colours are numbered in the order of what they stand
// for, so two graphs are isomorphic exactly when their palettes are equal and
// their Graphs are isomorphic.
type Encoder struct {
	Palette []byte // says what each colour stands for

	own    Graph
	view   Graph
	text   []byte
	number map[string]int32
	texts  []string
	rank   []int32
}

// Encode returns a Graph that is valid until the next call. A simple undirected
// graph is not copied.
func (e *Encoder) Encode(d *csr.Data, meter *Meter) *Graph {
	e.Palette = append(e.Palette[:0], flag(d.Directed))
	e.Palette = appendTexts(e.Palette, d.VertexLabelNames)
	e.Palette = appendTexts(e.Palette, d.EdgeLabelNames)
	e.view = Graph{Offsets: d.Out.Offsets, Heads: d.Out.Heads, Tints: d.VertexLabels}
	simple := !d.Directed && !d.Parallel && d.Loops == 0 && d.Out.Weights == nil && d.Out.Labels == nil
	e.Palette = append(e.Palette, flag(simple))
	if !simple {
		e.number = Emptied(e.number)
		e.encodeArcs(d, meter)
		e.encodeVertices(d, meter)
	}
	return &e.view
}

func (e *Encoder) encodeArcs(d *csr.Data, meter *Meter) {
	g := &e.own
	g.Offsets, g.Heads, g.Colours = append(g.Offsets[:0], 0), g.Heads[:0], g.Colours[:0]
	for u := range d.N {
		out, in := arcsOf(&d.Out, u), arcsOf(&d.In, u)
		if !d.Directed {
			in.next = in.end
		}
		if !meter.Add(1 + 8*(out.end-out.next+in.end-in.next)) {
			break
		}
		for out.next < out.end || in.next < in.end {
			v := min(out.head(), in.head())
			e.text = in.describe(out.describe(e.text[:0], v), v)
			if int(v) != u {
				g.Heads, g.Colours = append(g.Heads, v), append(g.Colours, e.intern())
			}
		}
		g.Offsets = append(g.Offsets, len(g.Heads))
	}
	e.view.Offsets, e.view.Heads = g.Offsets, g.Heads
	if e.renumber(g.Colours, meter) > 1 {
		e.view.Colours = g.Colours
	}
}

func (e *Encoder) encodeVertices(d *csr.Data, meter *Meter) {
	if d.Loops == 0 {
		return
	}
	tints := e.own.Tints[:0]
	for v := 0; v < d.N && meter.Add(8); v++ {
		loops := arcRun{rows: &d.Out}
		loops.next, loops.end = d.Out.Between(v, v)
		e.text = loops.describe(binary.AppendUvarint(e.text[:0], uint64(e.view.Tint(int32(v)))), int32(v))
		tints = append(tints, e.intern())
	}
	e.renumber(tints, meter)
	e.own.Tints, e.view.Tints = tints, tints
}

// intern numbers e.text in the order of arrival.
func (e *Encoder) intern() int32 {
	number, ok := e.number[string(e.text)]
	if !ok {
		number = int32(len(e.texts))
		e.texts = append(e.texts, string(e.text))
		e.number[e.texts[number]] = number
	}
	return number
}

// renumber replaces numbers of arrival by ranks from 1, moves their texts to
// the palette, and returns how many there were.
func (e *Encoder) renumber(colours []int32, meter *Meter) int {
	count := len(e.texts)
	slices.SortFunc(e.texts, func(a, b string) int {
		if !meter.Add(2) {
			return 0 // ends the sort at once
		}
		return strings.Compare(a, b)
	})
	e.rank = Resize(e.rank, count)
	for i := 0; i < count && meter.Add(8); i++ {
		e.rank[e.number[e.texts[i]]] = int32(i + 1)
	}
	for i, number := range colours {
		colours[i] = e.rank[number]
	}
	e.Palette = appendTexts(e.Palette, e.texts)
	e.texts = e.texts[:0]
	e.number = Emptied(e.number)
	return count
}

// arcRun is what is left of a row of arcs.
type arcRun struct {
	rows      *csr.Rows
	next, end int
}

func arcsOf(rows *csr.Rows, v int) arcRun { return arcRun{rows, rows.Offsets[v], rows.Offsets[v+1]} }

func (r *arcRun) head() int32 {
	if r.next == r.end {
		return math.MaxInt32
	}
	return r.rows.Heads[r.next]
}

// describe consumes the arcs to v, and appends their labels and weights.
func (r *arcRun) describe(text []byte, v int32) []byte {
	for ; r.head() == v; r.next++ {
		text = binary.AppendUvarint(text, uint64(r.rows.Label(r.next))+1)
		text = binary.BigEndian.AppendUint64(text, math.Float64bits(r.rows.Weight(r.next)))
	}
	return append(text, 0)
}

func appendTexts(dst []byte, texts []string) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(texts)))
	for _, text := range texts {
		dst = append(binary.AppendUvarint(dst, uint64(len(text))), text...)
	}
	return dst
}

func flag(b bool) byte {
	if b {
		return 1
	}
	return 0
}
