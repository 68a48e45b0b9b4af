package coined

// maxFusedDegree is the most amplitudes that a kernel holds in registers.
const maxFusedDegree = 8

// A fusedKernel reads, mixes and writes the arcs of consecutive vertices of a
// uniform run, one vertex at a time. first is their first arc.
type fusedKernel[T number] func(out, in view[T], first, vertices int)

// fuse returns a kernel for each run, or nil where the general path is to be taken.
func fuse[T number](w *Walk, c *coins[T]) [][]fusedKernel[T] {
	type key struct {
		coin   int32
		degree int
	}
	made := map[key]fusedKernel[T]{}
	kernels := make([][]fusedKernel[T], len(w.runs))
	for tile, runs := range w.runs {
		kernels[tile] = make([]fusedKernel[T], len(runs))
		for i, r := range runs {
			if !r.uniform {
				continue
			}
			k := key{w.spec.coinIndex(r.first), w.spec.degree(r.first)}
			if _, ok := made[k]; !ok {
				made[k] = selectKernel(c, r.first)
			}
			kernels[tile][i] = made[k]
		}
	}
	return kernels
}
