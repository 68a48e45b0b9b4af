package subgraph

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
)

// errEnough ends a search that has found as much as was asked for.
var errEnough = errors.New("enough embeddings")

// A meter tells one goroutine's loops when to stop, and remembers why.
type meter struct {
	ctx  context.Context
	work int
	err  error
}

// workBetweenChecks is in steps of a few nanoseconds.
const workBetweenChecks = 1 << 14

func newMeter(ctx context.Context) meter { return meter{ctx: ctx, err: ctx.Err()} }

// spend notes some work, and reports whether to go on.
func (m *meter) spend(work int) bool {
	if m.work += work; m.work >= workBetweenChecks {
		m.work = 0
		m.stop(m.ctx.Err())
	}
	return m.err == nil
}

// stop ends the work if err is not nil. The first reason stands.
func (m *meter) stop(err error) {
	if m.err == nil {
		m.err = err
	}
}

// A tally takes the embeddings that one goroutine finds.
type tally struct {
	meter
	count   uint64
	carried big.Int // what count could not hold
	limit   uint64

	visit     func([]int) bool
	original  []int32
	embedding []int
}

func (q *query) newTally(visit func([]int) bool) *tally {
	return &tally{
		meter: newMeter(q.ctx), limit: q.Limit,
		visit: visit, original: q.target.original, embedding: make([]int, q.size),
	}
}

// record counts one embedding, given in the skeleton's numbering.
func (t *tally) record(image []int32) {
	t.add(1)
	if t.visit == nil {
		return
	}
	for u, v := range image {
		t.embedding[u] = int(t.original[v])
	}
	if !t.visit(t.embedding) {
		t.stop(errEnough)
	}
	t.spend(workBetweenChecks) // a visitor may take any time
}

// add counts n embeddings.
func (t *tally) add(n uint64) {
	if t.limit > 0 && n >= t.limit-t.count {
		t.count = t.limit
		t.stop(errEnough)
		return
	}
	var carry uint64
	if t.count, carry = bits.Add64(t.count, n, 0); carry != 0 {
		t.carried.Add(&t.carried, new(big.Int).Lsh(big.NewInt(1), 64))
	}
}

// addArrangements counts the n(n−1)…(n−r+1) ways to give r vertices distinct
// images among n ≥ r.
func (t *tally) addArrangements(n, r int) {
	product, high := uint64(n), uint64(0)
	for i := 1; i < r && high == 0; i++ {
		high, product = bits.Mul64(product, uint64(n-i))
	}
	switch {
	case high == 0:
		t.add(product)
	case t.limit > 0:
		t.add(t.limit)
	default:
		t.carried.Add(&t.carried, new(big.Int).MulRange(int64(n-r+1), int64(n)))
		t.spend(workBetweenChecks)
	}
}

func (t *tally) total() *big.Int {
	total := new(big.Int).SetUint64(t.count)
	return total.Add(total, &t.carried)
}
