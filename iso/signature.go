package iso

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/qwbench/qwbench/internal/memory"
)

// A reading is a multiset of amplitudes reduced to one number by a symmetric
// function, with a bound on its rounding error.
type reading struct{ value, tolerance float64 }

// A digester makes readings.
type digester[T any] interface {
	digest(amplitudes []T) reading
}

// A signature is a multiset of readings. Real numbers sort stably under small
// errors, which complex ones do not, so two signatures compare entry by entry.
type signature struct {
	values    []float64
	tolerance float64
}

func (s *signature) reset() { s.values, s.tolerance = s.values[:0], 0 }

func (s *signature) add(r reading) {
	s.values = append(s.values, r.value)
	s.tolerance = max(s.tolerance, r.tolerance)
}

// sort must be called before the signature is compared.
func (s *signature) sort() { slices.Sort(s.values) }

func (s *signature) contains(r reading) bool {
	tolerance := max(s.tolerance, r.tolerance)
	i, _ := slices.BinarySearch(s.values, r.value-tolerance)
	return i < len(s.values) && s.values[i] <= r.value+tolerance
}

func (s *signature) equal(other *signature) bool {
	tolerance := max(s.tolerance, other.tolerance)
	return slices.EqualFunc(s.values, other.values, func(a, b float64) bool { return math.Abs(a-b) <= tolerance })
}

// checkSetSize refuses a signature that has no meaning or does not fit.
func checkSetSize(n, k int) error {
	if k < 1 {
		return fmt.Errorf("the set size k must be at least 1, not %d", k)
	}
	if k > n {
		return nil
	}
	sets := combin.GeneralizedBinomial(float64(n), float64(k))
	return memory.Fits(32*sets, "the signature over all sets of %d among %d vertices", k, n)
}

// subsets yields each set of k numbers below n, ascending, in one reused slice.
func subsets(n, k int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if k > n {
			return
		}
		set := make([]int, k)
		for generator := combin.NewCombinationGenerator(n, k); generator.Next(); {
			if !yield(generator.Combination(set)) {
				return
			}
		}
	}
}

// vertexClasses implements Comparison.VertexClasses for n×n operators that are
// given entry by entry. Keys fall in one class when a chain of steps within the
// tolerance joins them, so rounding never splits equal keys.
func vertexClasses[T any](ctx context.Context, d digester[T], n int, entry func(side, u, v int) T) (inG, inH []int, err error) {
	type key struct {
		value float64
		index int
	}
	keys, row, tolerance := make([]key, 0, 2*n), make([]T, n), 0.0
	for side := range 2 {
		for u := range n {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			for v := range row {
				row[v] = entry(side, u, v)
			}
			whole, diagonal := d.digest(row), d.digest(row[u:u+1])
			keys = append(keys, key{whole.value + math.Phi*diagonal.value, len(keys)})
			tolerance = max(tolerance, 3*whole.tolerance)
		}
	}
	slices.SortFunc(keys, func(a, b key) int { return cmp.Compare(a.value, b.value) })
	classes, class := make([]int, 2*n), 0
	for i, k := range keys {
		if i > 0 && k.value-keys[i-1].value > tolerance {
			class++
		}
		classes[k.index] = class
	}
	return classes[:n:n], classes[n:], nil
}
