// Command sparse is the Go side of "bench/run sparse". It times one walk through
// the public API, or with -kernels the kernels alone, and prints JSON.
package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"runtime/debug"
	"time"

	"github.com/qwbench/qwbench/backend/cpu"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/family"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/qwalk"
)

type options struct {
	graph, model, start string
	time                float64
	repeats, threads    int
	result, matrix      string
	kernels             int
}

func main() {
	var o options
	flag.StringVar(&o.graph, "graph", "", "a family or a file")
	flag.StringVar(&o.model, "model", "ctqw", "ctqw, or search for Grover's coin with vertex 0 marked")
	flag.StringVar(&o.start, "start", "vertex", "vertex 0, uniform, or chirp for exp(i·√j) on entry j")
	flag.Float64Var(&o.time, "time", 20, "the time or the number of steps")
	flag.IntVar(&o.repeats, "repeats", 3, "runs, of which the fastest counts")
	flag.IntVar(&o.threads, "threads", 0, "threads; 0 for all cores")
	flag.StringVar(&o.result, "result", "", "a file for the final amplitudes, as complex128")
	flag.StringVar(&o.matrix, "matrix", "", "a file for the graph's row offsets and then its columns, as int32")
	flag.IntVar(&o.kernels, "kernels", 0, "time the kernels, on graphs of this many vertices squared")
	flag.Parse()
	if err := run(context.Background(), o); err != nil {
		fmt.Fprintln(os.Stderr, "sparse:", err)
		os.Exit(2)
	}
}

func run(ctx context.Context, o options) error {
	b, err := cpu.New(cpu.Options{Threads: o.threads})
	if err != nil {
		return err
	}
	var report any
	if o.kernels > 0 {
		report, err = timeKernels(ctx, b, o.kernels)
	} else {
		report, err = timeWalk(ctx, b, o)
	}
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(report)
}

// fastest returns the least time of work. Each run starts without spare memory,
// as in a new process.
func fastest(repeats int, work func() error) (float64, error) {
	least := math.Inf(1)
	for range repeats {
		debug.FreeOSMemory()
		start := time.Now()
		if err := work(); err != nil {
			return 0, err
		}
		least = min(least, time.Since(start).Seconds())
	}
	return least, nil
}

func load(name string) (*graph.Graph, error) {
	if family.IsSpec(name) {
		return family.Parse(name, 1)
	}
	graphs, err := format.ReadFile(name, format.Options{})
	if err != nil {
		return nil, err
	}
	return graphs[0], nil
}

func timeWalk(ctx context.Context, b *cpu.Backend, o options) (any, error) {
	g, err := load(o.graph)
	if err != nil {
		return nil, err
	}
	var state *qwalk.State
	seconds, err := fastest(o.repeats, func() (err error) {
		state, err = walk(ctx, b, g, o)
		return err
	})
	if err != nil {
		return nil, err
	}
	if o.result != "" {
		err = write(o.result, state.Amplitudes())
	}
	if o.matrix != "" {
		rows := csr.Of(g).Out
		offsets := make([]int32, len(rows.Offsets))
		for v, offset := range rows.Offsets {
			offsets[v] = int32(offset)
		}
		err = errors.Join(err, write(o.matrix, offsets, rows.Heads))
	}
	return map[string]any{"seconds": seconds, "vertices": g.Order(), "norm": state.TotalProbability()}, err
}

// walk is all that a user does between having a graph and having the final state.
func walk(ctx context.Context, b *cpu.Backend, g *graph.Graph, o options) (*qwalk.State, error) {
	var w *qwalk.Walk
	if o.model == "search" {
		coined, err := qwalk.NewCoined(g, qwalk.CoinedOptions{Marked: []int{0}, Backend: b})
		if err != nil {
			return nil, err
		}
		w = coined.Walk
	} else {
		continuous, err := qwalk.NewContinuous(g, qwalk.ContinuousOptions{Backend: b})
		if err != nil {
			return nil, err
		}
		w = continuous.Walk
	}
	start, err := startState(w, o.start)
	if err != nil {
		return nil, err
	}
	return w.Evolve(ctx, start, o.time)
}

func startState(w *qwalk.Walk, name string) (*qwalk.State, error) {
	switch name {
	case "vertex":
		return w.Localized(0)
	case "uniform":
		return w.Uniform(), nil
	}
	amplitudes := make([]complex128, w.Dim())
	for j := range amplitudes {
		amplitudes[j] = cmplx.Rect(1, math.Sqrt(float64(j)))
	}
	return w.NewState(amplitudes)
}

func write(path string, arrays ...any) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	for _, array := range arrays {
		err = errors.Join(err, binary.Write(buffered, binary.LittleEndian, array))
	}
	return errors.Join(err, buffered.Flush(), file.Close())
}
