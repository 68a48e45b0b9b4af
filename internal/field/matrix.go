package field

// Matrix is a row-major view: entry (i, j) is Data[i*Stride+j].
type Matrix struct {
	Rows, Cols, Stride int
	Data               []uint64
}

// View returns the rows×cols matrix stored without gaps in data.
func View(rows, cols int, data []uint64) Matrix {
	return Matrix{rows, cols, cols, data[:rows*cols]}
}

// Row returns row i.
func (m Matrix) Row(i int) []uint64 { return m.Data[i*m.Stride:][:m.Cols] }

// Block returns the rows×cols view whose first entry is (i, j).
func (m Matrix) Block(i, j, rows, cols int) Matrix {
	return Matrix{rows, cols, m.Stride, m.Data[min(i*m.Stride+j, len(m.Data)):]}
}

// copyMatrix sets dst = src.
func copyMatrix(dst, src Matrix) {
	for i := range src.Rows {
		copy(dst.Row(i), src.Row(i))
	}
}

// transpose sets dst = srcᵀ.
func transpose(dst, src Matrix) {
	const strip = 16 // columns of src, so that the rows being written stay in cache
	for first := 0; first < src.Cols; first += strip {
		for i := range src.Rows {
			for j, x := range src.Row(i)[first:min(first+strip, src.Cols)] {
				dst.Data[(first+j)*dst.Stride+i] = x
			}
		}
	}
}

func (m Matrix) swapRows(i, k int) {
	x, y := m.Row(i), m.Row(k)
	for j := range x {
		x[j], y[j] = y[j], x[j]
	}
}

func (m Matrix) swapColumns(j, k int) {
	for i := range m.Rows {
		row := m.Row(i)
		row[j], row[k] = row[k], row[j]
	}
}
