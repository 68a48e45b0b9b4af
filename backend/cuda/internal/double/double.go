//go:build cuda

// Package double lets tests reach the variables of the test double, which
// testdata/double/double.h lists.
package double

/*
#cgo LDFLAGS: -ldl
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>

static void *lookup(void) { return dlsym(RTLD_DEFAULT, "double_variable"); }
static void *variable(const char *name) { return ((void *(*)(const char *))lookup())(name); }
*/
import "C"

import (
	"sync/atomic"
	"unsafe"
)

// Loaded reports whether the double stands in for the driver.
func Loaded() bool { return C.lookup() != nil }

// Variable returns a setting or a counter, or nil if there is none of that name.
func Variable(name string) *atomic.Int64 {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return (*atomic.Int64)(C.variable(text))
}
