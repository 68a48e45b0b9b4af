package format

import (
	"context"
	"io"
)

// interruptible is a reader that gives up when its context ends, even while a
// pipe or a terminal has nothing to say.
type interruptible struct {
	ctx    context.Context
	source io.Reader
	// scratch is what an abandoned read goes on writing to, in place of the
	// caller's buffer.
	scratch []byte
}

func (r *interruptible) Read(p []byte) (int, error) {
	if r.ctx.Done() == nil {
		return r.source.Read(p)
	}
	size := min(len(p), chunkSize)
	if len(r.scratch) < size {
		r.scratch = make([]byte, size)
	}
	n, err := await(r.ctx, func() (int, error) { return r.source.Read(r.scratch[:size]) })
	return copy(p, r.scratch[:n]), err
}

// await returns the result of a call that may block, or the context's error if
// that comes first. The call is then left to finish on its own.
func await[T any](ctx context.Context, call func() (T, error)) (value T, err error) {
	if err := ctx.Err(); err != nil {
		return value, err
	}
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := call()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}
