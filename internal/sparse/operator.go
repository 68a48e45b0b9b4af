package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
	"github.com/qwbench/qwbench/internal/wavefront"
)

var errClosed = errors.New("the sparse operator is closed")

// operator is a packed matrix. It keeps none of the caller's arrays.
type operator struct {
	threads int
	tier    simd.Tier

	n         int
	scale     float64
	field     field
	tileShift int
	tiles     []tile
	plan      *wavefront.Plan
	cost      wavefront.Cost // of the matrix alone, with one lane
	numbering

	mutex sync.Mutex
	spare [][]float64 // the workspaces of finished calls
}

// New checks and packs h.
func New(ctx context.Context, h backend.Sparse, threads int, tier simd.Tier) (backend.Operator, error) {
	if err := h.Validate(); err != nil {
		return nil, err
	}
	n, entries := h.Order(), len(h.Columns)
	if n > math.MaxInt32-2*height {
		return nil, fmt.Errorf("the sparse matrix has %d rows, and the most is %d", n, math.MaxInt32-2*height)
	}
	op := &operator{threads: threads, tier: tier, n: n, scale: h.Scale, field: fieldOf(&h), tileShift: tileShift(n, entries)}
	if err := memory.Fits(float64(entries)*float64(4+8*op.field)+17*float64(n), "a packed sparse matrix of %d entries", entries); err != nil {
		return nil, err
	}
	team := parallel.NewTeam(threads)
	defer team.Close()
	if worthRenumbering(&h) {
		var err error
		if op.numbering, err = renumber(ctx, team, &h, 1<<op.tileShift); err != nil {
			return nil, err
		}
	}

	op.tiles = make([]tile, parallel.Chunks(n, 1<<op.tileShift))
	touched := make([]wavefront.Neighbours, len(op.tiles))
	packers := make([]*packer, team.Size())
	team.For(len(op.tiles), func(worker, i int) {
		if packers[worker] == nil {
			packers[worker] = &packer{h: &h, numbering: op.numbering, tileShift: op.tileShift, hubLength: 64 + 4*entries/n}
		}
		if ctx.Err() == nil {
			op.tiles[i], touched[i] = packers[worker].pack(i)
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	op.plan = wavefront.NewPlan(touched)
	bytes := 0
	for _, t := range op.tiles {
		bytes += 4*len(t.code) + 8*len(t.values) + 8*len(t.diagonal)
	}
	op.cost = wavefront.Cost{Work: (entries + n) / len(op.tiles), Bytes: bytes / len(op.tiles)}
	return op, nil
}

// Chebyshev implements backend.Operator.
func (op *operator) Chebyshev(ctx context.Context, dst []*mat.CDense, series backend.Series, states *mat.CDense) error {
	if op.tiles == nil {
		return errClosed
	}
	if err := series.Validate(op.n, dst, states); err != nil {
		return err
	}
	team := parallel.NewTeam(op.threads)
	defer team.Close()
	groups := op.group(team, states)
	// A matrix of few tiles cannot keep the threads busy, but many states can.
	if len(groups) > 1 && len(op.tiles) < 16*team.Size() {
		return parallel.For(ctx, op.threads, len(groups), func(_, i int) error {
			return op.newRecurrence(groups[i], dst, series).run(ctx, nil, groups[i], states)
		})
	}
	for _, g := range groups {
		if err := op.newRecurrence(g, dst, series).run(ctx, team, g, states); err != nil {
			return err
		}
	}
	return nil
}

// A group is the states that go through the recurrence side by side.
type group struct {
	states []int
	lanes  int
}

// group leaves real states of a real matrix alone, and pairs the others, so
// that two share each pass over the matrix and each cache miss.
func (op *operator) group(team *parallel.Team, states *mat.CDense) []group {
	var groups []group
	single := -1
	count, _ := states.Dims()
	for state := range count {
		switch {
		case op.field != complexField && isReal(team, row(states, state)):
			groups = append(groups, group{[]int{state}, 1})
		case single >= 0:
			groups[single] = group{append(groups[single].states, state), 4}
			single = -1
		default:
			single = len(groups)
			groups = append(groups, group{[]int{state}, 2})
		}
	}
	return groups
}

// takeWorkspace returns that many numbers, and whether they are all zero.
func (op *operator) takeWorkspace(size int) (workspace []float64, zero bool, err error) {
	op.mutex.Lock()
	defer op.mutex.Unlock()
	if last := len(op.spare) - 1; last >= 0 {
		workspace, op.spare[last], op.spare = op.spare[last], nil, op.spare[:last]
		if cap(workspace) >= size {
			return workspace[:size], false, nil
		}
	}
	if err := memory.Fits(8*float64(size), "the Chebyshev recurrence of order %d", op.n); err != nil {
		return nil, false, err
	}
	workspace = make([]float64, size)
	memory.PreferHugePages(workspace)
	return workspace, true, nil
}

func (op *operator) returnWorkspace(workspace []float64) {
	op.mutex.Lock()
	defer op.mutex.Unlock()
	op.spare = append(op.spare, workspace)
}

// Close implements backend.Operator.
func (op *operator) Close() error {
	op.spare, op.tiles, op.plan, op.numbering = nil, nil, nil, numbering{}
	return nil
}
