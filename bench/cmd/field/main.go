// Command field times the prime-field kernels beside their plain twins, checks
// that they agree, and prints JSON for bench/topics/field.py.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/qwbench/qwbench/internal/field"
	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

// row is one kind of work at one size.
type row struct {
	Work     string  `json:"work"`
	N        int     `json:"n"`
	Threads  int     `json:"threads"`
	Products float64 `json:"products"`
	Seconds  float64 `json:"seconds"`
	Plain    float64 `json:"plain"`
	Peak     float64 `json:"peak"` // 32-bit products a second, on as many threads
}

// kernel changes the n×n matrix a, given another, b.
type kernel func(a, b []uint64, n int)

func main() {
	threads := flag.Int("threads", 1, "threads for the product and the inverse")
	quick := flag.Bool("quick", false, "small sizes only")
	flag.Parse()
	tier, err := simd.Select("")
	check(err)
	sizes := []int{10, 64, 256, 1000, 1024, 2000}
	if *quick {
		sizes = sizes[:3]
	}

	ctx := context.Background()
	works := []struct {
		name        string
		power       float64
		threads     int
		fast, plain kernel
	}{
		{"inverse", 3, *threads, func(a, _ []uint64, n int) { check(field.Invert(ctx, tier, *threads, a, n)) }, plainInvert},
		{"product", 3, *threads, func(a, b []uint64, n int) {
			check(field.MulAdd(ctx, tier, *threads, field.View(n, n, a), field.View(n, n, b), field.View(n, n, b)))
		}, plainSquare},
		{"rank-one update", 2, 1, func(a, b []uint64, n int) {
			for i := range n {
				field.Axpy(tier, a[i*n:], a[i*n:], b[i], b[:n])
			}
		}, plainUpdate},
	}
	var rows []row
	rng := rand.New(rand.NewPCG(1, 1))
	for _, w := range works {
		peak := peakRate(tier, w.threads)
		for _, n := range sizes {
			input := make([]uint64, 2*n*n)
			for i := range input {
				input[i] = field.Random(rng)
			}
			got, seconds := measure(w.fast, input, n)
			want, plain := measure(w.plain, input, n)
			if !slices.Equal(got, want) {
				log.Fatalf("%s, n = %d: the results differ", w.name, n)
			}
			rows = append(rows, row{w.name, n, w.threads, math.Pow(float64(n), w.power), seconds, plain, peak})
		}
	}
	check(json.NewEncoder(os.Stdout).Encode(map[string]any{"tier": tier.String(), "rows": rows}))
}

// measure returns a kernel's result and its shortest time.
func measure(k kernel, input []uint64, n int) (result []uint64, seconds float64) {
	result, seconds = make([]uint64, n*n), math.Inf(1)
	for begin := time.Now(); time.Since(begin) < 100*time.Millisecond+time.Duration(n)*time.Millisecond; {
		copy(result, input)
		start := time.Now()
		k(result, input[n*n:], n)
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return result, seconds
}

func peakRate(tier simd.Tier, threads int) (best float64) {
	for range 20 {
		products, start := make([]int, threads), time.Now()
		check(parallel.For(context.Background(), threads, threads, func(_, i int) error {
			products[i] = field.Peak(tier, 2e6)
			return nil
		}))
		best = max(best, float64(threads*products[0])/time.Since(start).Seconds())
	}
	return best
}

func plainAxpy(y []uint64, a uint64, x []uint64) {
	for j, v := range x {
		y[j] = field.Add(y[j], field.Mul(a, v))
	}
}

func plainUpdate(a, b []uint64, n int) {
	for i := range n {
		plainAxpy(a[i*n:], b[i], b[:n])
	}
}

func plainSquare(a, b []uint64, n int) {
	for i := range n {
		for k := range n {
			plainAxpy(a[i*n:], b[i*n+k], b[k*n:][:n])
		}
	}
}

// plainInvert is Gauss–Jordan elimination. A random matrix needs no pivoting.
func plainInvert(a, _ []uint64, n int) {
	for k := range n {
		pivot := a[k*n:][:n]
		scale := field.Inv(pivot[k])
		pivot[k] = 1
		for j, v := range pivot {
			pivot[j] = field.Mul(v, scale)
		}
		for i := range n {
			if i != k {
				factor := field.Neg(a[i*n+k])
				a[i*n+k] = 0
				plainAxpy(a[i*n:], factor, pivot)
			}
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
