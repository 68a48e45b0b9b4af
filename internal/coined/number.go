package coined

import "unsafe"

// A number is an amplitude. Go's type parameters allow no conversion between
// real and complex, so these functions go through memory. They cost no branch,
// since each size is compiled apart.
type number interface{ float64 | complex128 }

func isReal[T number]() bool { return unsafe.Sizeof(T(0)) == 8 }

// narrow returns x, or its real part if T is real.
func narrow[T number](x complex128) T { return *(*T)(unsafe.Pointer(&x)) }

func widen[T number](x T) (wide complex128) {
	*(*T)(unsafe.Pointer(&wide)) = x
	return wide
}

// grow returns a buffer of that length, which it enlarges if need be.
func grow[T any](buffer *[]T, length int) []T {
	if len(*buffer) < length {
		*buffer = make([]T, length)
	}
	return (*buffer)[:length]
}
