// Command walkmatch times the method on a file of two graphs, without start-up
// and parsing, for bench/topics/walkmatch.py. It prints the time and the number
// of classes, 1 or 2, or nothing if a match takes longer than the cap.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/qwbench/qwbench/graph"
	"github.com/qwbench/qwbench/graph/format"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/walkmatch"
)

// seeds is how many seeds are timed. The search is random, so its time is their
// median and not their best.
const seeds = 3

func main() {
	noWalks := flag.Bool("no-walks", false, "turn the walk invariants off")
	limit := flag.Float64("cap", 1, "seconds that one match may take")
	flag.Parse()
	graphs, err := format.ReadFile(flag.Arg(0), format.Options{})
	if err != nil || len(graphs) != 2 {
		log.Fatalf("want a file of two graphs: %d graphs, error %v", len(graphs), err)
	}

	var times []time.Duration
	decided, verdict := 0, iso.Undecided
	for seed := range uint64(seeds) {
		method := walkmatch.Method{Seed: seed, NoWalks: *noWalks}
		best, got := measure(method, graphs[0], graphs[1], time.Duration(*limit*float64(time.Second)))
		times = append(times, best)
		if got == iso.Undecided {
			continue
		}
		if decided++; verdict != iso.Undecided && got != verdict {
			log.Fatal("two seeds disagree")
		}
		verdict = got
	}
	if slices.Sort(times); decided > seeds/2 {
		classes := map[iso.Verdict]int{iso.Isomorphic: 1, iso.NotIsomorphic: 2}
		fmt.Printf("%.9f %d\n", times[seeds/2].Seconds(), classes[verdict])
	}
}

// measure returns the best time of as many runs as fit in a few milliseconds.
func measure(method iso.Method, g, h *graph.Graph, limit time.Duration) (best time.Duration, verdict iso.Verdict) {
	best = limit
	for begin := time.Now(); time.Since(begin) < 4*time.Millisecond; {
		ctx, cancel := context.WithTimeout(context.Background(), limit)
		start := time.Now()
		result, err := method.Match(ctx, g, h)
		best = min(best, time.Since(start))
		cancel()
		if err != nil {
			log.Fatal(err)
		}
		verdict = result.Verdict
	}
	return best, verdict
}
