// Package await stops waiting for calls that know nothing of contexts.
package await

import (
	"context"
	"io"
)

// Call returns the result of a call that may block or take long, or the
// context's error if that comes first. The call is then left to finish on its
// own, so it must not write to anything that the caller goes on using.
func Call[T any](ctx context.Context, call func() (T, error)) (value T, err error) {
	if err := ctx.Err(); err != nil {
		return value, err
	}
	if ctx.Done() == nil {
		return call()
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

// CallIf spares a call that is sure to be quick the cost of Call.
func CallIf[T any](ctx context.Context, slow bool, call func() (T, error)) (T, error) {
	if slow {
		return Call(ctx, call)
	}
	return call()
}

// Reader returns a reader that gives up when the context ends, even while a
// pipe or a terminal has nothing to say.
func Reader(ctx context.Context, source io.Reader) io.Reader {
	return &reader{ctx: ctx, source: source}
}

type reader struct {
	ctx    context.Context
	source io.Reader
	// scratch is what an abandoned read goes on writing to, in place of the
	// caller's buffer.
	scratch []byte
}

func (r *reader) Read(p []byte) (int, error) {
	if len(r.scratch) < len(p) {
		r.scratch = make([]byte, len(p))
	}
	scratch := r.scratch[:len(p)]
	n, err := Call(r.ctx, func() (int, error) { return r.source.Read(scratch) })
	return copy(p, scratch[:n]), err
}
