package csr

import "slices"

// Distances returns the number of edges, in either direction, between each
// vertex and the nearest source, or -1 where there is no path.
func (d *Data) Distances(sources ...int) []int32 {
	distance := slices.Repeat([]int32{-1}, d.N)
	queue := make([]int32, 0, d.N)
	reach := func(heads []int32, steps int32) {
		for _, v := range heads {
			if distance[v] < 0 {
				distance[v], queue = steps, append(queue, v)
			}
		}
	}
	for _, v := range sources {
		reach([]int32{int32(v)}, 0)
	}
	for len(queue) > 0 {
		v := int(queue[0])
		queue = queue[1:]
		reach(d.Out.Row(v), distance[v]+1)
		if d.Directed {
			reach(d.In.Row(v), distance[v]+1)
		}
	}
	return distance
}
