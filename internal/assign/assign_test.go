package assign

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"
)

func TestAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		rows := 1 + rng.IntN(5)
		columns := rows + rng.IntN(3)
		cost := make([]float64, rows*columns)
		for i := range cost {
			cost[i] = float64(rng.IntN(6)) // small, so that ties are common
		}
		total := func(choice []int) (sum float64) {
			for row, c := range choice {
				sum += cost[row*columns+c]
			}
			return sum
		}
		want := math.Inf(1)
		for _, choice := range combin.Permutations(columns, rows) {
			want = min(want, total(choice))
		}
		got, err := Cheapest(t.Context(), cost, rows, columns)
		if err != nil || total(got) != want || len(slices.Compact(slices.Sorted(slices.Values(got)))) != rows {
			t.Fatalf("costs %v in %d rows: got %v (%v), want a total of %v", cost, rows, got, err, want)
		}
	}
}

func TestTiesGoInIndexOrder(t *testing.T) {
	got, err := Cheapest(t.Context(), make([]float64, 16), 4, 4)
	if err != nil || !slices.Equal(got, []int{0, 1, 2, 3}) {
		t.Errorf("got %v (%v)", got, err)
	}
}
