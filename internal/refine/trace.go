package refine

// A Trace is the record of one refinement, a word for each step. It is compared
// with a reference while it grows, so that a refinement that departs from the
// reference is dropped at once. Traces are ordered lexicographically.
type Trace struct {
	Words     []uint64
	reference []uint64 // nil once there is nothing to compare with
	orLower   bool
}

// Record starts a trace that is compared with nothing.
func (t *Trace) Record() { t.Expect(nil, true) }

// Expect starts a trace that must equal the reference or, with orLower, come
// before it. A nil reference comes after every trace.
func (t *Trace) Expect(reference []uint64, orLower bool) {
	t.Words, t.reference, t.orLower = t.Words[:0], reference, orLower
}

// Lower reports whether the trace so far comes before its reference.
func (t *Trace) Lower() bool { return t.reference == nil }

// Emit adds a word, and reports whether the trace is still as expected.
func (t *Trace) Emit(word uint64) bool {
	at := len(t.Words)
	t.Words = append(t.Words, word)
	switch {
	case t.reference == nil || at < len(t.reference) && word == t.reference[at]:
		return true
	case t.orLower && at < len(t.reference) && word < t.reference[at]:
		t.reference = nil
		return true
	}
	return false
}

// word describes a step that made so many cells. More cells make a lower word,
// so that the lowest traces belong to the marks that tell the most.
func word(made int, hash uint64) uint64 {
	return uint64(127-min(made, 127))<<56 | (hash^hash>>56)&(1<<56-1)
}

// lastWord ends a refinement with its exact number of cells. It is unlike any
// other word, so no trace is a prefix of another, and equal traces agree on
// whether the partition is discrete.
func lastWord(cells int) uint64 { return ^uint64(cells) }
