package star

import (
	"math"
	"slices"

	"github.com/qwbench/qwbench/internal/refine"
)

// sorted returns values, none of which is negative, in ascending order. It
// overwrites them. There are n²/2 resistances, and on a sparse graph it takes longer
// to sort them than to compute them, so this is a radix sort that can be stopped.
func sorted(values []float64, meter *refine.Meter) []float64 {
	const digitBits, buckets = 11, 1 << 11
	if len(values) < buckets {
		slices.Sort(values)
		return values
	}
	spare := make([]float64, len(values))
	for shift := 0; shift < 64; shift += digitBits {
		digit := func(x float64) uint64 { return math.Float64bits(x) >> shift % buckets }
		var next [buckets + 1]int
		for chunk := range slices.Chunk(values, buckets) {
			if !meter.Add(len(chunk)) {
				return nil
			}
			for _, x := range chunk {
				next[digit(x)+1]++
			}
		}
		for d := range buckets {
			next[d+1] += next[d]
		}
		for chunk := range slices.Chunk(values, buckets) {
			if !meter.Add(len(chunk)) {
				return nil
			}
			for _, x := range chunk {
				d := digit(x)
				spare[next[d]] = x
				next[d]++
			}
		}
		values, spare = spare, values
	}
	return values
}
