// Package buildinfo describes the program and the machine, for the record.
package buildinfo

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// Version returns the module's version, which Go derives from the commit, or
// "devel" if the build did not record one.
func Version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "devel"
}

// Build returns the version, the compiler and the platform.
func Build() string {
	return fmt.Sprintf("qwbench %s, %s, %s/%s", Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// Processor returns the processor's name.
func Processor() string { return cmp.Or(cpuid.CPU.BrandName, runtime.GOARCH) }
