package backend_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
)

// With a radius of 2, the series T₁ is A/2 and 2·T₀ + 2·T₂ is A².
func ExampleSparseBackend() {
	ctx := context.Background()
	path := backend.Sparse{Offsets: []int{0, 1, 3, 4}, Columns: []int32{1, 0, 2, 1}, Scale: 1}
	op, err := cpu.Default().Prepare(ctx, path)
	if err != nil {
		log.Fatal(err)
	}
	series := backend.Series{Radius: 2, Coefficients: [][]complex128{{0, 1}, {2, 0, 2}}}
	dst := []*mat.CDense{mat.NewCDense(1, 3, nil), mat.NewCDense(1, 3, nil)}
	err = op.Chebyshev(ctx, dst, series, mat.NewCDense(1, 3, []complex128{1, 0, 0}))
	fmt.Println(dst[0].RawCMatrix().Data, err)
	fmt.Println(dst[1].RawCMatrix().Data, op.Close())
	// Output:
	// [(0+0i) (0.5+0i) (0+0i)] <nil>
	// [(1+0i) (0+0i) (1+0i)] <nil>
}
