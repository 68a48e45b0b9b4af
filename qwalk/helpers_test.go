package qwalk

import (
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/testkit"
)

func must[T any](value T, err error) T { return testkit.Must(value, err) }

func named(spec string) *graph.Graph { return must(family.Parse(spec, 1)) }

// matrix is a literal square matrix, for operators written from definitions.
type matrix [][]complex128

func newMatrix(n int, entry func(i, j int) complex128) matrix {
	m := make(matrix, n)
	for i := range m {
		m[i] = make([]complex128, n)
		for j := range m {
			m[i][j] = entry(i, j)
		}
	}
	return m
}

func indicator(holds bool) complex128 {
	if holds {
		return 1
	}
	return 0
}

func identity(n int) matrix {
	return newMatrix(n, func(i, j int) complex128 { return indicator(i == j) })
}

func (m matrix) times(other matrix) matrix {
	return newMatrix(len(m), func(i, j int) (sum complex128) {
		for k, x := range m[i] {
			sum += x * other[k][j]
		}
		return sum
	})
}

func (m matrix) plus(c complex128, other matrix) matrix {
	return newMatrix(len(m), func(i, j int) complex128 { return m[i][j] + c*other[i][j] })
}

func (m matrix) scale(c complex128) matrix { return m.plus(c-1, m) }

func (m matrix) dagger() matrix {
	return newMatrix(len(m), func(i, j int) complex128 { return cmplx.Conj(m[j][i]) })
}

func (m matrix) apply(x []complex128) []complex128 {
	y := make([]complex128, len(m))
	for i := range m {
		for j := range m {
			y[i] += m[i][j] * x[j]
		}
	}
	return y
}

// power applies a unitary any whole number of times.
func (m matrix) power(steps float64, x []complex128) []complex128 {
	if steps < 0 {
		return m.dagger().power(-steps, x)
	}
	for range int(steps) {
		x = m.apply(x)
	}
	return x
}

// exp returns exp(c·m)·x, by many short Taylor series.
func (m matrix) exp(c complex128, x []complex128) []complex128 {
	norm := 0.0
	for i := range m {
		sum := 0.0
		for _, entry := range m[i] {
			sum += cmplx.Abs(c * entry)
		}
		norm = max(norm, sum)
	}
	pieces := int(norm/2) + 1
	for range pieces {
		term := x
		x = append([]complex128{}, x...)
		for k := 1; k < 26; k++ {
			term = m.apply(term)
			for i := range term {
				term[i] *= c / complex(float64(k*pieces), 0)
				x[i] += term[i]
			}
		}
	}
	return x
}

func (m matrix) gonum() *mat.CDense {
	var data []complex128
	for i := range m {
		data = append(data, m[i]...)
	}
	return mat.NewCDense(len(m), len(m), data)
}

func randomState(rng *rand.Rand, w *Walk) *State {
	amplitudes := make([]complex128, w.Dim())
	for i := range amplitudes {
		amplitudes[i] = complex(rng.NormFloat64(), rng.NormFloat64())
	}
	return must(w.NewState(amplitudes))
}

// randomGraph has at least one vertex, and any mix of features but wide weights.
func randomGraph(rng *rand.Rand, maxOrder int, without testkit.Kind) *graph.Graph {
	kind := testkit.Kind(rng.IntN(int(testkit.AllKinds)+1)) &^ (testkit.WideWeights | without)
	return testkit.RandomGraph(rng, 1+rng.IntN(maxOrder), kind)
}

func wantClose[T float64 | complex128](t *testing.T, what string, got, want []T, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		var difference complex128
		switch d := any(got[i] - want[i]).(type) {
		case float64:
			difference = complex(d, 0)
		case complex128:
			difference = d
		}
		if !(cmplx.Abs(difference) <= tolerance) {
			t.Fatalf("%s: value %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func wantNear[T float64 | complex128](t *testing.T, what string, got, want T, tolerance float64) {
	t.Helper()
	wantClose(t, what, []T{got}, []T{want}, tolerance)
}

// wantRun checks the entries of every state of a grid, and that all are visited.
func wantRun(t *testing.T, w *Walk, start *State, times Times, want func(t float64) []complex128) {
	t.Helper()
	before, visited := start.Clone(), 0
	err := w.Run(t.Context(), start, times, func(at float64, s *State) error {
		wantNear(t, "time", at, times.Start+float64(visited)*times.Step, 1e-12)
		expected := &State{space: w.space, values: want(at)}
		wantClose(t, "state", s.vector(), expected.values, 1e-11)
		wantClose(t, "probabilities", s.Probabilities(nil), expected.Probabilities(nil), 1e-11)
		wantNear(t, "probability", s.Probability(0), expected.Probabilities(nil)[0], 1e-11)
		visited++
		return nil
	})
	if err != nil || visited != times.Count {
		t.Fatalf("visited %d of %+v: %v", visited, times, err)
	}
	wantClose(t, "start state after the run", start.vector(), before.values, 0)
}

// stepGrids go forwards, backwards and through 0.
var stepGrids = []Times{{0, 1, 5}, {7, -3, 5}, {-4, 2, 5}, {3, 0, 2}}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func errorOf[T any](_ T, err error) error { return err }
