package memory

import (
	"math"
	"os"
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	root := t.TempDir()
	err := os.CopyFS(root, fstest.MapFS{
		"job/memory.max":                   {Data: []byte("4000\n")},
		"job/step/memory.max":              {Data: []byte("max\n")},
		"memory/old/memory.limit_in_bytes": {Data: []byte("3000\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	for groups, want := range map[string]float64{"0::/job/step\n": 4000, "3:cpu:/job\n4:memory:/old\n": 3000, "0::/\n": math.Inf(1)} {
		if got := cgroupLimit(root, groups); got != want {
			t.Errorf("%q: got %v, want %v", groups, got, want)
		}
	}
}
