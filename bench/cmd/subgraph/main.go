// Command subgraph times the indexing of a target and the counting of patterns
// in it, on all cores, once the graphs are in memory.
//
//	subgraph TARGET PATTERN...
package main

import (
	"context"
	"encoding/json"
	"log"
	"math/big"
	"os"
	"time"

	"github.com/qwbench/qwbench/classical/subgraph"
	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/internal/parallel"
)

func main() {
	var graphs []*graph.Graph
	for _, path := range os.Args[1:] {
		read, err := format.ReadFile(path, format.Options{})
		if err != nil {
			log.Fatal(err)
		}
		graphs = append(graphs, read...)
	}
	if len(graphs) < 2 {
		log.Fatal("usage: subgraph TARGET PATTERN...")
	}
	start := time.Now()
	counts, err := countAll(context.Background(), graphs[0], graphs[1:])
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(map[string]any{"counts": counts, "seconds": time.Since(start).Seconds()})
	}
	if err != nil {
		log.Fatal(err)
	}
}

func countAll(ctx context.Context, g *graph.Graph, patterns []*graph.Graph) ([]*big.Int, error) {
	target, err := subgraph.NewTarget(ctx, g)
	if err != nil {
		return nil, err
	}
	counts := make([]*big.Int, len(patterns))
	return counts, parallel.For(ctx, 0, len(patterns), func(_, i int) error {
		result, err := target.Count(ctx, patterns[i], subgraph.Options{Threads: 1})
		counts[i] = result.Count
		return err
	})
}
