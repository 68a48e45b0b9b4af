//go:build cuda

package cuda

import "github.com/qwbench/qwbench/backend/cuda/internal/nv"

// Limits on a batch. With maxBatchBytes, the documented limit of the batched
// eigensolver, order²·count < 2³¹, is never in reach.
const (
	maxBatch        = 4096    // users of that solver report failures from about 32000
	maxBatchedOrder = 512     // a larger matrix is work enough alone, and is cancelled sooner
	maxBatchBytes   = 1 << 29 // bounds the host's staging memory, and the wait for a batch
)

// An operation is what a task asks of a device.
type operation int

const (
	opDecompose operation = iota // input is H; output is λ, and the vectors stay
	opVectors                    // output is the eigenvectors
	opMatrix                     // weights is f(λ); output is f(H)
	opApply                      // weights is f(λ), input is states; output is f(H) of them
	opJob                        // run job, alone
)

// Tasks of one shape can share a batch.
type shape struct {
	op     operation
	field  nv.Field
	order  int
	states int // for opApply
}

// footprint estimates the bytes of device memory that a task needs.
func (s shape) footprint() int {
	square := s.order * s.order
	switch s.op {
	case opDecompose:
		return 4 * s.field.Bytes(square) // the solver's workspace is a few matrices
	case opMatrix:
		return s.field.Bytes(square) + 2*nv.Complex.Bytes(square)
	}
	return s.field.Bytes(square) + 2*nv.Complex.Bytes(s.states*s.order)
}

// batchSize returns the most tasks to try at once, given so many bytes.
func (s shape) batchSize(bytes int) int {
	if s.op == opJob || s.op == opDecompose && s.order > maxBatchedOrder {
		return 1
	}
	return max(1, min(maxBatch, bytes/s.footprint()))
}

// A task is the work on one matrix.
type task struct {
	shape
	device  *device
	subject string // what an error calls it, if not the matrix of that index
	index   int
	load    int64 // counted in the device's load until the task finishes

	vectors                *span
	input, weights, output []byte
	job                    func() error

	request *request
	err     error
}

// finish records the outcome, and wakes the caller after its last task.
func (t *task) finish(err error) {
	t.err, t.input, t.weights = err, nil, nil
	t.device.load.Add(-t.load)
	if t.request.pending--; t.request.pending == 0 {
		close(t.request.done)
	}
}
