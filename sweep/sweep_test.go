package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/qiang"
	"github.com/qwbench/qwbench/sweep"
)

// byOrder is a method whose behaviour a test sets for each number of vertices.
type byOrder func(ctx context.Context, n int) (iso.Result, error)

func (byOrder) Name() string { return "test" }

func (f byOrder) Match(ctx context.Context, g, _ *graph.Graph) (iso.Result, error) {
	return f(ctx, g.Order())
}

// paths yields the paths on 0 to count−1 vertices.
func paths(count int) iter.Seq2[sweep.Pair, error] {
	var graphs []*graph.Graph
	for n := range count {
		graphs = append(graphs, testkit.Must(family.Path(n)))
	}
	return sweep.Shuffled("paths", graphs, 1)
}

func collect(ctx context.Context, pairs iter.Seq2[sweep.Pair, error], options sweep.Options, methods ...iso.Method) (records []sweep.Record, err error) {
	err = sweep.Run(ctx, pairs, methods, options, func(r sweep.Record) error {
		r.Seconds = 0
		records = append(records, r)
		return nil
	})
	return records, err
}

func indices(records []sweep.Record) (pairs []int) {
	for _, r := range records {
		pairs = append(pairs, r.Pair)
	}
	return pairs
}

func TestSuiteShape(t *testing.T) {
	groups := testkit.Must(sweep.Suite("isomarking", 1))
	nothing := byOrder(func(context.Context, int) (iso.Result, error) { return iso.Result{}, nil })
	regular := map[bool]int{}
	for _, r := range testkit.Must(collect(t.Context(), sweep.All(groups...), sweep.Options{}, nothing)) {
		regular[r.Regular]++
	}
	if len(groups) != 16 || regular[false] != 600 || regular[true] != 985 {
		t.Errorf("%d groups, with %d ordinary and %d regular pairs", len(groups), regular[false], regular[true])
	}
}

func TestRecordsDoNotDependOnWorkers(t *testing.T) {
	pairs := sweep.All(testkit.Must(sweep.Suite("isomarking", 7))[5:7]...)
	methods := []iso.Method{isomarking.Method{}, qiang.Qiang3{}}
	one := testkit.Must(collect(t.Context(), pairs, sweep.Options{Workers: 1}, methods...))
	many := testkit.Must(collect(t.Context(), pairs, sweep.Options{Workers: 7}, methods...))
	if len(one) != 400 || !reflect.DeepEqual(one, many) {
		t.Errorf("%d records from one worker differ from %d from seven", len(one), len(many))
	}
}

func TestFailuresAreRecorded(t *testing.T) {
	method := byOrder(func(ctx context.Context, n int) (iso.Result, error) {
		switch n {
		case 0:
			panic("boom")
		case 1:
			return iso.Result{}, fmt.Errorf("%w: tiny", iso.ErrUnsupported)
		case 2:
			return iso.Result{}, memory.Fits(1e18, "this")
		case 3:
			return iso.Result{Verdict: iso.Isomorphic, Proven: true, Mapping: []int{0, 0, 0}}, nil
		case 4:
			<-ctx.Done()
			return iso.Result{}, ctx.Err()
		}
		return iso.Result{Verdict: iso.NotIsomorphic}, nil
	})
	records := testkit.Must(collect(t.Context(), paths(6), sweep.Options{PairTimeout: time.Millisecond}, method))
	var row sweep.Row
	for i, want := range []string{"panic: panic: boom", "unsupported: unsupported", "too-large: this", ": the mapping failed Check", ": time ran out", ": "} {
		r := records[i]
		if got := fmt.Sprintf("%s: %s", r.Failure, r.Reason); !strings.HasPrefix(got, want) || r.Proven || r.Mapping != nil {
			t.Errorf("pair %d: got %+v, want %q", i, r, want)
		}
		row.Add(r)
	}
	if want := (sweep.Row{Pairs: 6, NotIsomorphic: 1, Undecided: 5, Failures: 3, Known: 6, Wrong: 1}); row != want {
		t.Errorf("got %+v, want %+v", row, want)
	}
}

// Pair 1 never ends, and pair 5 stops the sweep.
func TestAStoppedSweepKeepsWhatWasFinished(t *testing.T) {
	broken := errors.New("the device broke")
	for _, want := range []error{context.Canceled, broken} {
		ctx, cancel := context.WithCancel(t.Context())
		records, err := collect(ctx, paths(9), sweep.Options{Workers: 2}, byOrder(func(ctx context.Context, n int) (iso.Result, error) {
			switch {
			case n == 5 && errors.Is(want, broken):
				return iso.Result{}, broken
			case n == 5:
				cancel()
			case n == 1:
				<-ctx.Done()
			}
			if err := ctx.Err(); err != nil {
				return iso.Abort(err)
			}
			return iso.Result{}, nil
		}))
		cancel()
		if !errors.Is(err, want) || !slices.Equal(indices(records), []int{0, 2, 3, 4}) {
			t.Errorf("got pairs %v and error %v, want %v", indices(records), err, want)
		}
	}
}

func TestErrorsOfTheSourceAndTheSink(t *testing.T) {
	failure := errors.New("failure")
	thenFail := func(yield func(sweep.Pair, error) bool) {
		paths(4)(yield)
		yield(sweep.Pair{}, failure)
	}
	if records, err := collect(t.Context(), thenFail, sweep.Options{}, qiang.Qiang3{}); !errors.Is(err, failure) || len(records) != 4 {
		t.Errorf("got %d records and error %v", len(records), err)
	}
	calls := 0
	err := sweep.Run(t.Context(), paths(9), []iso.Method{qiang.Qiang3{}}, sweep.Options{}, func(sweep.Record) error { calls++; return failure })
	if !errors.Is(err, failure) || calls != 1 {
		t.Errorf("got %d calls and error %v", calls, err)
	}
}

func TestOracleAndSkip(t *testing.T) {
	path, star := testkit.Must(family.Path(4)), testkit.Must(family.Bipartite(1, 3))
	pairs := sweep.All(sweep.Group{Name: "g", Pairs: 3, Pair: func(i int) (sweep.Pair, error) {
		return sweep.Pair{Index: i, G: path, H: []*graph.Graph{path, star, star}[i]}, nil
	}})
	for probe, want := range map[iso.Probe]iso.Verdict{iso.ExactProbe{}: iso.NotIsomorphic, iso.GreenProbe{}: iso.Undecided} {
		options := sweep.Options{Oracle: isomarking.Method{Probe: probe}, Skip: func(p sweep.Pair, _ int) bool { return p.Index == 1 }}
		records := testkit.Must(collect(t.Context(), pairs, options, qiang.Qiang3{}))
		if !slices.Equal(indices(records), []int{0, 2}) || records[0].Truth != iso.Isomorphic || records[1].Truth != want {
			t.Errorf("with the %s probe as oracle: got %+v", probe.Name(), records)
		}
	}
}

// The values are those of scipy.stats.binomtest(k, n).proportion_ci(method="wilson").
func TestInterval(t *testing.T) {
	for _, c := range []struct {
		correct, known int
		low, high      float64
	}{{0, 10, 0, 0.2775327998629}, {64, 100, 0.5423540245161, 0.727287795986}, {85, 85, 0.9567605161859, 1}} {
		low, high := sweep.Row{Correct: c.correct, Known: c.known}.Interval()
		if math.Abs(low-c.low) > 1e-12 || math.Abs(high-c.high) > 1e-12 {
			t.Errorf("%d of %d: got %v to %v, want %v to %v", c.correct, c.known, low, high, c.low, c.high)
		}
	}
}
