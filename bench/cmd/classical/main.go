// Command classical is the Go side of bench/topics/classical.py. It times one
// method on the pairs of graphs in a JSON file, and prints the verdicts.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"time"

	"github.com/qwbench/qwbench/classical/pathcount"
	"github.com/qwbench/qwbench/classical/star"
	"github.com/qwbench/qwbench/classical/vf2pp"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/iso"
)

type description struct {
	Directed   bool
	Labels     []string // one for each vertex
	Edges      [][2]int
	EdgeLabels []string
}

func (d *description) build() (*graph.Graph, error) {
	b := graph.NewBuilder(len(d.Labels))
	b.SetDirected(d.Directed)
	for v, label := range d.Labels {
		b.SetLabel(v, label)
	}
	for i, e := range d.Edges {
		b.Add(graph.Edge{From: e[0], To: e[1], Weight: 1, Label: d.EdgeLabels[i]})
	}
	return b.Build()
}

func load(path string) ([][2]*graph.Graph, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var described [][2]description
	if err := json.Unmarshal(text, &described); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	pairs := make([][2]*graph.Graph, len(described))
	for i := range pairs {
		for side := range 2 {
			if pairs[i][side], err = described[i][side].build(); err != nil {
				return nil, err
			}
		}
	}
	return pairs, nil
}

type report struct {
	Verdicts []iso.Verdict `json:"verdicts"`
	Seconds  float64       `json:"seconds"`
}

// pass matches every pair once.
func pass(method iso.Method, pairs [][2]*graph.Graph, limit time.Duration) (report, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	verdicts, start := make([]iso.Verdict, len(pairs)), time.Now()
	for i, pair := range pairs {
		result, err := method.Match(ctx, pair[0], pair[1])
		if err != nil {
			return report{}, err
		}
		verdicts[i] = result.Verdict
	}
	return report{verdicts, time.Since(start).Seconds()}, nil
}

func main() {
	name := flag.String("method", "vf2pp", "vf2pp, pathcount or star")
	limit := flag.Duration("limit", time.Minute, "the time allowed for a pass over the pairs")
	repeat := flag.Duration("repeat", 0, "repeat the pass for this long, and report the fastest")
	flag.Parse()
	methods := []iso.Method{vf2pp.Method{}, pathcount.Method{}, star.Method{}}
	at := slices.IndexFunc(methods, func(m iso.Method) bool { return m.Name() == *name })
	if at < 0 || flag.NArg() != 1 {
		log.Fatal("usage: classical [-method vf2pp|pathcount|star] [-limit TIME] [-repeat TIME] PAIRS.json")
	}
	pairs, err := load(flag.Arg(0))
	if err != nil {
		log.Fatal(err)
	}
	var best report
	for start := time.Now(); best.Verdicts == nil || time.Since(start) < *repeat; {
		r, err := pass(methods[at], pairs, *limit)
		if err != nil {
			log.Fatal(err)
		}
		if best.Verdicts == nil || r.Seconds < best.Seconds {
			best = r
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(best); err != nil {
		log.Fatal(err)
	}
}
