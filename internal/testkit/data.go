// Package testkit holds what the tests of several packages share: the outside
// data sets, random graphs of every kind, and brute-force truth.
package testkit

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Data returns the path of a file under ../shared/data, the public data sets
// kept beside the checkout. Where they are absent the test is skipped, unless
// CI is set, when it fails.
func Data(t testing.TB, elements ...string) string {
	t.Helper()
	_, source, _, _ := runtime.Caller(0)
	root := filepath.Join(filepath.Dir(source), "..", "..", "..", "shared", "data")
	if _, err := os.Stat(root); err != nil {
		Missing(t, "the data sets in ../shared/data")
	}
	return filepath.Join(append([]string{root}, elements...)...)
}

// Missing skips a test for want of something outside the checkout. In CI,
// which provides all such things, it fails the test.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("this test needs %s, and CI is set", what)
	}
	t.Skipf("this test needs %s", what)
}

// Must returns a value that cannot fail to be made from a test's fixed input.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
