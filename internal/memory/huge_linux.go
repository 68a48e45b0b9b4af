package memory

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// PreferHugePages asks the system to back a large, newly made slice with huge
// pages, which makes both its first use and scattered reads of it cheaper.
func PreferHugePages[T any](s []T) {
	const least = 4 << 20
	size := len(s) * int(unsafe.Sizeof(*new(T)))
	if size < least {
		return
	}
	start := unsafe.Pointer(unsafe.SliceData(s))
	toPage := int(-uintptr(start) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(unsafe.Slice((*byte)(start), size)[toPage:], unix.MADV_HUGEPAGE) // only a hint
}
