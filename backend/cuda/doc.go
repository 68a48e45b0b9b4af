// Package cuda is the backend for NVIDIA GPUs, on cuSOLVER, cuBLAS and
// cuSPARSE. It is empty unless built with the tag cuda, which needs cgo and
// CUDA 12; docs/cuda.md says how.
//
// It has been compiled, linked and run against a test double of those
// libraries. It has not run on a GPU.
//
// Share one Backend among many goroutines: it gathers their calls into large
// batches, and one call's bad matrix or cancellation leaves the others alone.
// The last bits of a result can depend on the batch that it was in.
//
// A program that imports this package exits with status 2 as it starts if
// there is no GPU, because gorgonia.org/cu cannot be loaded without one.
package cuda
