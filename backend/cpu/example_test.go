package cpu_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/backend/cpu"
)

// A walker crosses a path of three vertices with certainty at t = π/√2.
func ExampleBackend_Propagators() {
	path := backend.Hermitian{Real: mat.NewSymDense(3, []float64{
		0, 1, 0,
		1, 0, 1,
		0, 1, 0,
	})}
	u, err := cpu.Default().Propagators(context.Background(), []backend.Hermitian{path}, math.Pi/math.Sqrt2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", cmplx.Abs(u[0].At(2, 0)))
	// Output: 1.000000
}

// One decomposition answers any number of queries. Here the matrix is a
// triangle with a phase of i on each arc.
func ExampleBackend_Decompose() {
	ctx := context.Background()
	triangle := backend.Hermitian{Complex: mat.NewCDense(3, 3, []complex128{
		1, 1i, -1i,
		-1i, 1, 1i,
		1i, -1i, 1,
	})}
	spectra, err := cpu.Default().Decompose(ctx, []backend.Hermitian{triangle})
	if err != nil {
		log.Fatal(err)
	}
	green, err := spectra.Matrices(ctx, backend.Resolvent(3))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n%.4f\n", spectra.Values()[0], green[0].At(0, 1))
	if err := spectra.Close(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// [-0.7321 1.0000 2.7321]
	// (-0.5000+1.0000i)
}
