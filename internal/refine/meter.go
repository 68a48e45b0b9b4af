package refine

import "context"

// pollEvery is the work between two looks at the context: under a millisecond.
const pollEvery = 1 << 15

// A Meter counts work, in units of about one visit to an arc, and watches a
// context. Strategy is decided by work and never by the clock, so that a seed
// gives the same result on any machine.
//
// Once Err is set, whatever uses the Meter returns early and its result means
// nothing.
type Meter struct {
	Work     int64
	Err      error
	ctx      context.Context
	nextPoll int64
}

// NewMeter starts a count.
func NewMeter(ctx context.Context) Meter {
	return Meter{Err: ctx.Err(), ctx: ctx, nextPoll: pollEvery}
}

// Context returns the context that the Meter watches.
func (m *Meter) Context() context.Context { return m.ctx }

// Add counts work, and reports whether to go on.
func (m *Meter) Add(work int) bool {
	if m.Work += int64(work); m.Work >= m.nextPoll {
		m.poll()
	}
	return m.Err == nil
}

func (m *Meter) poll() {
	m.nextPoll = m.Work + pollEvery
	m.Fail(m.ctx.Err())
}

// Fail records the first error that is not nil.
func (m *Meter) Fail(err error) {
	if m.Err == nil {
		m.Err = err
	}
}
