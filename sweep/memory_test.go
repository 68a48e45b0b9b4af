package sweep_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/internal/footprint"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// crowd is a method that counts how many of its matches overlap.
type crowd struct {
	sync.Mutex
	now, most int
}

func (*crowd) Name() string { return "crowd" }

func (c *crowd) Match(context.Context, *graph.Graph, *graph.Graph) (iso.Result, error) {
	for _, change := range []int{1, -1} {
		c.Lock()
		c.now += change
		c.most = max(c.most, c.now)
		c.Unlock()
		time.Sleep(time.Second) // on the test's false clock
	}
	return iso.Result{}, nil
}

func TestLargeMatchesTakeTurns(t *testing.T) {
	t.Setenv(memory.LimitVariable, "1G")
	pairs := sweep.Group{Pairs: 20, Pair: func(i int) (sweep.Pair, error) { return sweep.Pair{Index: i, G: new(graph.Graph)}, nil }}
	for bytes, want := range map[float64]int{1e3: 8, 150e6: 3, 5e9: 1} {
		synctest.Test(t, func(t *testing.T) {
			var c crowd
			var summary sweep.Summary
			method := footprint.Method{Method: &c, Bytes: func(*graph.Graph) float64 { return bytes }}
			err := sweep.Run(t.Context(), sweep.All(pairs), []iso.Method{method}, sweep.Options{Workers: 8}, summary.Add)
			if err != nil || c.most != want || summary.Rows()[0].Pairs != 20 {
				t.Errorf("at %g bytes each, %d ran at once, want %d (%v)", bytes, c.most, want, err)
			}
		})
	}
}
