//go:build !linux && !darwin && !windows

package memory

// systemLimit is a guess where the machine's memory is not measured.
func systemLimit() float64 { return 64e9 }
