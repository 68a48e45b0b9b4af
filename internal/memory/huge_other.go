//go:build !linux

package memory

// PreferHugePages does nothing: only Linux takes the hint.
func PreferHugePages[T any]([]T) {}
