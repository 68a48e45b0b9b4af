package canon

import (
	"slices"

	"github.com/qwbench/qwbench/internal/refine"
)

// falls reports whether there is much to gain from cutting the root into
// pieces. If so they are in t.parts.
func (t *tree) falls() bool {
	if open := t.open(); 2*open > len(t.p.Order) && t.parts.holds(&t.p, open, &t.meter) {
		return false
	}
	return t.parts.find(&t.p, &t.meter)
}

// open returns the number of vertices that share their cells.
func (t *tree) open() (vertices int) {
	for c := int32(0); int(c) < len(t.p.Order); c += t.p.Size(c) {
		if t.p.Size(c) > 1 {
			vertices += int(t.p.Size(c))
		}
	}
	return vertices
}

// arrange puts the members of a piece in the order of a leaf of its graph. The
// leaf is overwritten.
func (piece *piece) arrange(leaf []int32) {
	for i, v := range leaf {
		leaf[i] = piece.members[v]
	}
	copy(piece.members, leaf)
}

// labelPieces labels each piece canonically, but for the one to skip, and sorts
// them by their forms, the skipped one first. It returns a hash of the forms.
func (t *tree) labelPieces(skip int, walks bool) (hash uint64) {
	d, inner := &t.parts, t.below()
	d.forms = d.forms[:0]
	for i := range d.pieces {
		if i == skip {
			continue
		}
		piece := &d.pieces[i]
		g := d.extract(piece)
		if inner.label(g, walks); t.meter.Err != nil {
			return 0
		}
		start := len(d.forms)
		d.forms = t.checker.appendForm(d.forms, g, inner.leaf, &t.meter)
		piece.form = d.forms[start:]
		piece.arrange(inner.leaf)
		var own uint64
		for _, x := range piece.form {
			own = (own ^ own>>29 + uint64(x)) * 0x9e3779b97f4a7c15
		}
		hash += refine.Mix(own)
	}
	slices.SortFunc(d.pieces, func(a, b piece) int { return slices.Compare(a.form, b.form) })
	return hash
}

// assemble makes the partition discrete, with each cell in the order of the
// pieces. Isolated vertices come first; any order of those is as good.
func (t *tree) assemble() {
	d := &t.parts
	d.keys = refine.Resize(d.keys, len(t.p.Order))
	for at, v := range t.p.Order {
		d.keys[v] = uint64(at)
	}
	next := uint64(len(d.keys))
	for _, piece := range d.pieces {
		for _, at := range piece.members {
			d.keys[t.p.Order[at]] = next
			next++
		}
	}
	t.p.Separate(d.keys)
}

// shatter makes the partition discrete and returns a hash of its pieces, unless
// one of them holds over a quarter of the vertices that share their cells. Then it returns 0.
func (t *tree) shatter() uint64 {
	most := t.open()/4 + 1
	if t.parts.holds(&t.p, most, &t.meter) {
		return 0
	}
	t.parts.find(&t.p, &t.meter)
	if _, size, _ := t.parts.largest(); size >= most || t.meter.Err != nil {
		return 0
	}
	hash := t.labelPieces(-1, true)
	t.assemble()
	return hash | 1
}
