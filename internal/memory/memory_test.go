package memory

import (
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"
)

func TestFits(t *testing.T) {
	if err := Fits(1e18, "a %s", "matrix"); !errors.Is(err, ErrTooLarge) {
		t.Errorf("an exabyte: got %v", err)
	}
	t.Setenv(LimitVariable, "1.5gb")
	if err := Fits(1e9, "a matrix"); err != nil {
		t.Error(err)
	}
	for _, bytes := range []float64{2e9, math.Inf(1), math.NaN()} {
		if err := Fits(bytes, "a matrix"); err == nil || !strings.Contains(err.Error(), "the limit is 1.5 GB") {
			t.Errorf("%v bytes: got %v", bytes, err)
		}
	}
	t.Setenv(LimitVariable, "lots")
	if err := Fits(1e9, "a matrix"); err == nil || !strings.Contains(err.Error(), LimitVariable) {
		t.Errorf("a bad setting: got %v", err)
	}
}

func TestPeakCountsLiveMemoryNotGarbage(t *testing.T) {
	peak := Peak(func() {
		held := make([]byte, 8e6)
		for range 100 {
			runtime.KeepAlive(make([]byte, 1e6))
			time.Sleep(time.Millisecond)
		}
		runtime.KeepAlive(held)
	})
	if peak < 8e6 || peak > 50e6 {
		t.Errorf("got %d bytes for 8 MB held and 100 MB of garbage", peak)
	}
}
