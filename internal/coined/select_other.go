//go:build !amd64

package coined

func selectKernel[T number](*coins[T], int) fusedKernel[T] { return nil }
