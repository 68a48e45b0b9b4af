package iso

import (
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/amplitude"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/walkmatrix"
)

// TimeProbe follows the definition literally. It builds each marked graph and
// evolves it on the backend, so one more mark costs n walks.
type TimeProbe struct {
	// Backend does the walks. Nil means the CPU.
	Backend backend.Backend

	// Time is how long the walks run. Zero means max(1, n/4) + 0.137: a shorter
	// walk sees only a neighbourhood. It is at most 1e9 in size.
	Time float64
}

// Name returns "time".
func (TimeProbe) Name() string { return "time" }

// Compare implements [Probe].
func (p TimeProbe) Compare(ctx context.Context, g, h *graph.Graph) (Comparison, error) {
	if err := walkmatrix.CheckTimes(p.Time); err != nil {
		return nil, err
	}
	w, err := prepare(ctx, p, p.Backend, g, h, 96)
	if err != nil {
		return nil, err
	}
	c := &timeComparison{walks: w, time: p.Time, norm: walkmatrix.Norm(w.graphs[:]...)}
	if c.time == 0 {
		c.time = max(1, float64(g.Order())/4) + 0.137
	}
	return c, nil
}

type timeComparison struct {
	walks
	time float64
	norm float64 // bounds ‖H‖ of the walks being read, but for a unit loop

	gMarks     []int // those that gSignature is for
	gSignature *signature
}

func (*timeComparison) Exact() bool { return false }

func (c *timeComparison) Agree(ctx context.Context, k int) (bool, error) {
	n := c.graphs[0].Order()
	if err := checkSetSize(n, k); err != nil {
		return false, err
	}
	var signatures [2]*signature
	for side, g := range c.graphs {
		var err error
		if signatures[side], err = c.signature(ctx, g, subsets(n, k)); err != nil {
			return false, err
		}
	}
	return signatures[0].equal(signatures[1]), nil
}

func (c *timeComparison) AgreeMarked(ctx context.Context, gMarks, hMarks []int) (bool, error) {
	if c.gSignature == nil || !slices.Equal(c.gMarks, gMarks) {
		g, err := c.mark(c.graphs[0], gMarks)
		if err != nil {
			return false, err
		}
		if c.gSignature, err = c.signature(ctx, g, subsets(g.Order(), 1)); err != nil {
			return false, err
		}
		c.gMarks = append(c.gMarks[:0], gMarks...)
	}
	h, err := c.mark(c.graphs[1], hMarks)
	if err != nil {
		return false, err
	}
	// One reading that g lacks settles it, and most trials end here.
	if firstNew := c.graphs[1].Order(); firstNew < h.Order() {
		first, err := c.signature(ctx, h, slices.Values([][]int{{firstNew}}))
		if err != nil || !c.gSignature.contains(reading{first.values[0], first.tolerance}) {
			return false, err
		}
	}
	hSignature, err := c.signature(ctx, h, subsets(h.Order(), 1))
	return err == nil && c.gSignature.equal(hSignature), err
}

func (c *timeComparison) mark(g *graph.Graph, marks []int) (*graph.Graph, error) {
	n := float64(g.Order() + addedBy(marks))
	if err := memory.Fits(96*n*n, "the time probe with %d marking types", len(marks)); err != nil {
		return nil, err
	}
	marked, err := Mark(g, marks...)
	if err == nil {
		c.norm = max(c.norm, walkmatrix.Norm(marked))
	}
	return marked, err
}

// batchEntries limits the matrix entries in one batch of walks.
const batchEntries = 1 << 20

// signature walks on g with a unit loop on each vertex of each set.
func (c *timeComparison) signature(ctx context.Context, g *graph.Graph, sets iter.Seq[[]int]) (*signature, error) {
	s, n := new(signature), g.Order()
	var batch []backend.Hermitian
	evolve := func() error {
		if len(batch) == 0 {
			return nil
		}
		// The uniform state is left unnormalised, to keep amplitudes near 1.
		uniform := mat.NewCDense(1, n, slices.Repeat([]complex128{1}, n))
		states, err := c.backend.Evolve(ctx, batch, c.time, slices.Repeat([]*mat.CDense{uniform}, len(batch)))
		for _, state := range states {
			s.add(c.digest(state.RawCMatrix().Data[:n]))
		}
		batch = batch[:0]
		return err
	}
	for set := range sets {
		a := walkmatrix.Adjacency(g)
		for _, v := range set {
			walkmatrix.Add(a, v, v, 1)
		}
		if batch = append(batch, a); len(batch)*n*n >= batchEntries {
			if err := evolve(); err != nil {
				return nil, err
			}
		}
	}
	if err := evolve(); err != nil {
		return nil, err
	}
	s.sort()
	return s, nil
}

// digest bounds the error by that of the phases, ε·‖H‖·t, and that of the
// eigenvectors, ε·n.
func (c *timeComparison) digest(amplitudes []complex128) reading {
	value, normSquared := amplitude.Digest(c.tier, amplitudes, 1)
	n := float64(len(amplitudes))
	return reading{value, slack * epsilon * ((c.norm+1)*math.Abs(c.time) + n) * math.Sqrt(2*n*normSquared)}
}

func (c *timeComparison) VertexClasses(ctx context.Context) (inG, inH []int, err error) {
	propagators, err := c.backend.Propagators(ctx, c.matrices(), c.time)
	if err != nil {
		return nil, nil, err
	}
	return vertexClasses(ctx, c, c.graphs[0].Order(), func(side, u, v int) complex128 { return propagators[side].At(u, v) })
}
