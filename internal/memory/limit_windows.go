package memory

import (
	"math"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

var systemLimit = sync.OnceValue(func() float64 {
	// MEMORYSTATUSEX: its own size, the load, then seven counts of bytes.
	var status struct {
		length, load  uint32
		totalPhysical uint64
		_             [6]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return math.Inf(1)
	}
	return float64(status.totalPhysical)
})
