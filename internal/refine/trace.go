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

// hashed marks the words that are hashes. A refinement ends with a word that is
// not one, its exact number of cells, so no trace is a prefix of another, and
// equal traces agree on whether the partition is discrete.
const hashed = 1 << 63
