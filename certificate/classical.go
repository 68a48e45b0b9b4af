package certificate

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/refine"
)

// refinementCost is for a typical graph. A hard search checks its own memory.
func refinementCost(d *csr.Data) cost {
	size := float64(d.N + len(d.Out.Heads))
	return cost{bytes: 100 * size, work: 100 * size}
}

// appendQuotient appends what colour refinement knows of g: the cells of its
// coarsest equitable partition, and the arcs from a vertex of each to the others.
func appendQuotient(ctx context.Context, w *worker, dst []byte, g *graph.Graph) ([]byte, error) {
	meter, p := refine.NewMeter(ctx), &w.partition
	coloured := w.encoder.Encode(csr.Of(g), &meter)
	if meter.Err != nil {
		return dst, meter.Err
	}
	p.Trace.Record()
	if !p.Reset(coloured, &meter) {
		return dst, meter.Err
	}
	var quotient uint64
	for cell := int32(0); int(cell) < g.Order(); cell += p.Size(cell) {
		v := p.Members(cell)[0]
		var arcs multiset
		for arc := coloured.Offsets[v]; arc < coloured.Offsets[v+1]; arc++ {
			arcs = arcs.with(uint64(p.CellOf(coloured.Heads[arc]))<<32 | uint64(coloured.Colour(arc)))
		}
		quotient = chain(chain(quotient, uint64(cell)<<32|uint64(coloured.Tint(v))), uint64(arcs))
	}
	return append(binary.LittleEndian.AppendUint64(dst, quotient), w.encoder.Palette...), nil
}

func appendCanonicalForm(ctx context.Context, w *worker, dst []byte, g *graph.Graph) ([]byte, error) {
	return w.canon.AppendForm(ctx, dst, g)
}

func weisfeilerLemanCost(d *csr.Data) cost {
	n := float64(d.N)
	return cost{bytes: 80 * n * n, work: (n + 20) * n * n * math.Log2(n+2)}
}

// weisfeilerLeman returns the stable colours of the 2-dimensional
// Weisfeiler-Leman algorithm. A round refines the colour of (u, v) by the
// multiset over x of the colours of (u, x) and (x, v). That multiset is hashed
// as Σₓ f(u, x)·g(x, v), for random functions f and g of the colour, so a round
// is one matrix product. Colours are hashes, and mean the same in every graph.
func weisfeilerLeman(ctx context.Context, w *worker, d *csr.Data) (multiset, error) {
	n := d.N
	colours, f, g := pairColours(d), newMatrix(n, n), newMatrix(n, n)
	seen := make(wordSet, 1<<bits.Len(uint(2*n*n)))
	for before := -1; ; {
		for part := range slices.Chunk(seen, 1<<20) {
			if clear(part); ctx.Err() != nil {
				return 0, ctx.Err()
			}
		}
		count, all := 0, multiset(0)
		for at, colour := range colours.Data {
			if at%(1<<16) == 0 && ctx.Err() != nil {
				return 0, ctx.Err()
			}
			hash := mix(colour)
			if seen.insert(hash) {
				count++
			}
			all = all.with(hash)
			colours.Data[at], f.Data[at], g.Data[at] = field.Reduce(hash), field.Reduce(mix(hash+1)), field.Reduce(mix(hash+2))
		}
		// The round that splits nothing still counts: its colours record the structure constants.
		if count <= before {
			return all, nil
		}
		before = count
		if err := w.mulAdd(ctx, colours, f, g); err != nil {
			return 0, err
		}
	}
}

// pairColours colours (u, v) by the arcs each way, and (v, v) by its label too.
func pairColours(d *csr.Data) field.Matrix {
	colours := newMatrix(d.N, d.N)
	edgeLabels, vertexLabels := labelHashes(d.EdgeLabelNames), labelHashes(d.VertexLabelNames)
	for u := range d.N {
		var label uint64
		if d.VertexLabels != nil {
			label = vertexLabels[d.VertexLabels[u]]
		}
		colours.Row(u)[u] += mix(label)
		for arc := d.Out.Offsets[u]; arc < d.Out.Offsets[u+1]; arc++ {
			v := int(d.Out.Heads[arc])
			kind := chain(edgeLabels[d.Out.Label(arc)], math.Float64bits(cmp.Or(d.Out.Weight(arc), 0))) // −0 is 0
			colours.Row(u)[v] += mix(chain(kind, 1))
			colours.Row(v)[u] += mix(chain(kind, 2))
		}
	}
	return colours
}

// wordSet is an open-addressed set of hashes. Its length is a power of two,
// and it is never more than half full.
type wordSet []uint64

// insert reports whether the hash is new.
func (s wordSet) insert(hash uint64) bool {
	mask, stored := uint64(len(s)-1), hash|1
	at := hash >> 1 & mask
	for s[at] != 0 && s[at] != stored {
		at = (at + 1) & mask
	}
	isNew := s[at] == 0
	s[at] = stored
	return isNew
}
