package format

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func BenchmarkEdgeList(b *testing.B) {
	const edges = 1_000_000
	for name, template := range map[string]string{"numbers": "%[1]d %[2]d\n", "weights": "%d %d %.2f\n", "names": "User%[1]d User%[2]d\n"} {
		b.Run(name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 1))
			var text strings.Builder
			for range edges {
				u := rng.IntN(edges / 5)
				fmt.Fprintf(&text, template, u, (u+1+rng.IntN(edges/10-1))%(edges/5), 100*rng.Float64())
			}
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				if got := read(text.String(), "", Options{MergeRepeats: Yes}); got.err != nil {
					b.Fatal(got.err)
				}
			}
		})
	}
}
