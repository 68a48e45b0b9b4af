package await

import "context"

// briefSize is the most items that any near-linear work gets through unnoticed.
const briefSize = 1 << 15

// Sized is Call for work on that many items. Work on few is done in place,
// where a goroutine would cost more than it does.
func Sized[T any](ctx context.Context, size int, work func() (T, error)) (T, error) {
	return CallIf(ctx, size > briefSize, work)
}
