package npy

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestHeaderRoundTrip(t *testing.T) {
	written := MatrixHeader(3, 500, true)
	h, err := ReadHeader(bytes.NewReader(written))
	if err != nil || !slices.Equal(h.Shape, []int64{3, 500}) || h.EntrySize != 16 || h.ByColumn || h.Length != len(written) || h.Length%64 != 0 {
		t.Errorf("got %+v, %v", h, err)
	}
	for end := range written {
		if _, err := ReadHeader(bytes.NewReader(written[:end])); err == nil || !strings.Contains(err.Error(), "end of the file") {
			t.Errorf("%d bytes: got %v", end, err)
		}
	}
}

func TestFloat16(t *testing.T) {
	for bits, want := range map[uint16]float64{0: 0, 1: 0x1p-24, 0x3c00: 1, 0xc100: -2.5, 0x7bff: 65504, 0xfc00: math.Inf(-1)} {
		if got := float16(bits); got != want {
			t.Errorf("%#x: got %v, want %v", bits, got, want)
		}
	}
}
