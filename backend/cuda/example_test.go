//go:build cuda

package cuda_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cuda"
)

// A walker crosses a single edge in time π/2.
func Example() {
	gpu, err := cuda.New(cuda.Options{Devices: []int{0}})
	if err != nil {
		log.Fatal(err)
	}
	edge := backend.Hermitian{Real: mat.NewSymDense(2, []float64{0, -1, -1, 0})}
	u, err := gpu.Propagators(context.Background(), []backend.Hermitian{edge}, math.Pi/2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("stays %.3f, crosses %.3f\n", cmplx.Abs(u[0].At(0, 0)), cmplx.Abs(u[0].At(1, 0)))
	if err := gpu.Close(); err != nil {
		log.Fatal(err)
	}
	// Output: stays 0.000, crosses 1.000
}
