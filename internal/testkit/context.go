package testkit

import (
	"context"
	"sync/atomic"
)

// CancelAfter returns a context that is cancelled once its Err has been called
// so many times, to stop work at a chosen point with no clock.
func CancelAfter(ctx context.Context, polls int) context.Context {
	return &countdown{Context: ctx, polls: int64(polls), err: context.Canceled}
}

// ExpireAfter is CancelAfter with a deadline that passes instead.
func ExpireAfter(ctx context.Context, polls int) context.Context {
	return &countdown{Context: ctx, polls: int64(polls), err: context.DeadlineExceeded}
}

type countdown struct {
	context.Context
	polls int64
	made  atomic.Int64
	err   error
}

func (c *countdown) Err() error {
	if c.made.Add(1) > c.polls {
		return c.err
	}
	return nil
}
