package emms

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/iso"
)

// DefaultSteps is the number of steps that Discrete takes.
const DefaultSteps = 40

// Discrete uses the walk with the Grover coin and the flip-flop shift. It starts
// with equal amplitudes on the arcs of g, and their negative on those of h.
//
// An indicator has two arcs, and the waves of a true pair meet there with
// opposite signs. So a pair's cost is the probability of the indicator's
// symmetric state, |a + b|²/2, summed over the steps.
//
// The coin sees only which arcs there are, so this method refuses directed,
// weighted and labelled graphs. The zero value is ready to use.
type Discrete struct {
	// Steps is the length of the walk. Zero means DefaultSteps.
	Steps int
}

// Name returns "emms-discrete".
func (Discrete) Name() string { return "emms-discrete" }

// Match implements iso.Method.
func (m Discrete) Match(ctx context.Context, g, h *graph.Graph) (iso.Result, error) {
	if result, done, err := iso.Screen(g, h); done {
		return result, err
	}
	alignment, err := m.Align(ctx, g, h)
	if err != nil {
		return iso.Abort(err)
	}
	return verdict(g, h, alignment), nil
}

// Align matches two graphs inexactly.
func (m Discrete) Align(ctx context.Context, g, h *graph.Graph) (Alignment, error) {
	if m.Steps < 0 {
		return Alignment{}, fmt.Errorf("the number of steps must be at least 1, not %d", m.Steps)
	}
	if err := csr.Given(g, h); err != nil {
		return Alignment{}, err
	}
	if err := cmp.Or(checkPlain(g), checkPlain(h)); err != nil {
		return Alignment{}, err
	}
	c, err := newCosts(g, h)
	if err != nil {
		return Alignment{}, err
	}
	arcs := len(csr.Of(g).Out.Heads) + len(csr.Of(h).Out.Heads)
	if len(c.sums) == 0 || arcs == 0 {
		return c.align(ctx)
	}

	amplitude := 1 / math.Sqrt(float64(arcs))
	left, right := newHalf(g, amplitude), newHalf(h, -amplitude)
	for step := range cmp.Or(m.Steps, DefaultSteps) {
		if err := ctx.Err(); err != nil {
			return Alignment{}, err
		}
		toLeft, toRight := right.sumOfFarArcs(), left.sumOfFarArcs()
		left.step(toLeft, h.Order())
		right.step(toRight, g.Order())
		c.add(left.interference, right.interference, rounding*amplitude*float64((step+1)*(step+1)))
	}
	return c.align(ctx)
}

func checkPlain(g *graph.Graph) error {
	var kind string
	switch {
	case g.Directed():
		kind = "directed"
	case g.Weighted():
		kind = "weighted"
	case g.HasVertexLabels() || g.HasEdgeLabels():
		kind = "labelled"
	default:
		return nil
	}
	return fmt.Errorf("%w: the Grover walk of emms-discrete cannot take a %s graph; emms can", iso.ErrUnsupported, kind)
}

// half is one graph's share of the reduced state. The amplitude on each of the
// four arcs at the indicator of (u, v) is a term of u plus a term of v.
type half struct {
	rows         *csr.Rows
	reverse      []int
	arcs, next   []float64 // on the graph's own arcs
	terms        []indicatorTerms
	interference []complex128 // each vertex's term of (a + b)/√2
}

// indicatorTerms are a vertex's terms on the arcs between an indicator and the
// vertex itself (near) or its partner in the other graph (far).
type indicatorTerms struct{ fromNear, toNear, fromFar, toFar float64 }

func newHalf(g *graph.Graph, amplitude float64) *half {
	d := csr.Of(g)
	arcs := len(d.Out.Heads)
	s := &half{
		rows: &d.Out, reverse: make([]int, arcs), arcs: slices.Repeat([]float64{amplitude}, arcs), next: make([]float64, arcs),
		terms: make([]indicatorTerms, d.N), interference: make([]complex128, d.N),
	}
	// Tails ascend, so the arcs into v arrive in the order of v's own row.
	cursor := slices.Clone(d.Out.Offsets)
	for arc, head := range d.Out.Heads {
		s.reverse[arc] = cursor[head]
		cursor[head]++
	}
	return s
}

// sumOfFarArcs returns what this graph's terms add to the sum over the arcs that
// leave any one vertex of the other graph.
func (s *half) sumOfFarArcs() (sum float64) {
	for _, t := range s.terms {
		sum += t.fromFar
	}
	return sum
}

// step applies the coin and the shift. The coin at a vertex sends each amplitude
// a to 2·mean − a, which at an indicator swaps the two.
func (s *half) step(fromOther float64, partners int) {
	for u, t := range s.terms {
		first, end := s.rows.Offsets[u], s.rows.Offsets[u+1]
		sum := float64(partners)*t.fromNear + fromOther
		for _, a := range s.arcs[first:end] {
			sum += a
		}
		twiceMean := 2 * sum / float64(end-first+partners)
		for arc := first; arc < end; arc++ {
			s.next[s.reverse[arc]] = twiceMean - s.arcs[arc]
		}
		t = indicatorTerms{toNear: twiceMean - t.fromNear, toFar: -t.fromFar, fromNear: t.toFar, fromFar: t.toNear}
		s.terms[u], s.interference[u] = t, complex((t.toNear+t.toFar)/math.Sqrt2, 0)
	}
	s.arcs, s.next = s.next, s.arcs
}
