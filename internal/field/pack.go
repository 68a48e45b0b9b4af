package field

// A packed panel holds, for each step of the inner index, three groups of
// 32-bit limbs: x₀ of each element, then x₁, then x₀ + x₁. Panels are padded
// with zeros to whole tiles and to whole runs.

// run is the number of steps that the tile kernel takes between reductions.
const run = 8

// limbs returns signed x₀ and x₁ with x ≡ x₀ + 2³¹x₁, −2³⁰ ≤ x₀ < 2³⁰ and
// −2²⁹ ≤ x₁ < 2²⁹. Signs halve the limbs, so a run of products fits 64 bits.
func limbs(x uint64) (x0, x1 int32) {
	x += 1 << 30
	x -= P & uint64(int64(1<<60-1-x)>>63)
	return int32(x&(1<<31-1)) - 1<<30, int32(int64(x) >> 31)
}

// packRows packs a, of at most height rows, into the panel dst.
func packRows(dst []int32, a Matrix, height int) {
	if len(dst) > 3*a.Rows*a.Cols {
		clear(dst)
	}
	for i := range a.Rows {
		at := i
		for _, x := range a.Row(i) {
			x0, x1 := limbs(x)
			dst[at], dst[at+height], dst[at+2*height] = x0, x1, x0+x1
			at += 3 * height
		}
	}
}

// packColumns packs b, of at most width columns, into the panel dst. The left
// half of the columns takes the even places and the right half the odd ones.
func packColumns(dst []int32, b Matrix, width int) {
	if len(dst) > 3*b.Rows*b.Cols {
		clear(dst)
	}
	for k := range b.Rows {
		step, at := dst[3*width*k:][:3*width], 0
		for _, x := range b.Row(k) {
			x0, x1 := limbs(x)
			step[at], step[at+width], step[at+2*width] = x0, x1, x0+x1
			if at += 2; at == width {
				at = 1
			}
		}
	}
}
