package field

import (
	"context"
	"slices"

	"github.com/qwbench/qwbench/internal/parallel"
	"github.com/qwbench/qwbench/internal/simd"
)

// Block sizes: a panel of b stays in the first-level cache while it meets a
// block of a from the second.
const (
	blockDepth = 128
	blockRows  = 48

	// The fewest multiplications that are worth packing, and worth a thread.
	packWork   = 1 << 11
	threadWork = 1 << 20
)

// MulAdd sets c += a·b, on up to the given number of threads. c must share no
// entry with a or b. The workspace is 1.5 times the size of b. The only error
// is the context's, which leaves c undefined.
func MulAdd(ctx context.Context, tier simd.Tier, threads int, c, a, b Matrix) error {
	m := Multiplier{Tier: tier, Threads: threads}
	return m.MulAdd(ctx, c, a, b)
}

// A Multiplier keeps its buffers from one product to the next. It serves one
// goroutine at a time.
type Multiplier struct {
	Tier    simd.Tier
	Threads int

	packedA    [][]int32 // a block for each worker
	packedB    []int32
	transposed []uint64
}

// MulAdd is the function MulAdd.
func (m *Multiplier) MulAdd(ctx context.Context, c, a, b Matrix) error {
	if a.Rows != c.Rows || b.Cols != c.Cols || a.Cols != b.Rows {
		panic("field: the shapes of a product do not agree")
	}
	work := c.Rows * c.Cols * a.Cols
	if work == 0 {
		return nil
	}
	if work < packWork {
		for i := range c.Rows {
			for k, x := range a.Row(i) {
				Axpy(m.Tier, c.Row(i), c.Row(i), x, b.Row(k))
			}
		}
		return nil
	}
	threads := min(parallel.Threads(m.Threads), 1+work/threadWork)
	if m.Tier == simd.Portable {
		return m.byDots(ctx, threads, c, a, b)
	}
	return m.byTiles(ctx, threads, c, a, b)
}

// byDots is the portable product: rows of a against rows of bᵀ.
func (m *Multiplier) byDots(ctx context.Context, threads int, c, a, b Matrix) error {
	m.transposed = resized(m.transposed, b.Rows*b.Cols)
	bt := View(b.Cols, b.Rows, m.transposed)
	transpose(bt, b)
	return parallel.For(ctx, threads, parallel.Chunks(c.Rows, blockRows), func(_, block int) error {
		first, end := parallel.Chunk(c.Rows, blockRows, block)
		for k := 0; k < a.Cols && ctx.Err() == nil; k += blockDepth {
			depth := min(blockDepth, a.Cols-k)
			for j := range c.Cols {
				column := bt.Row(j)[k:][:depth]
				for i := first; i < end; i++ {
					entry := &c.Data[i*c.Stride+j]
					*entry = Add(*entry, dotPortable(column, a.Data[i*a.Stride+k:]))
				}
			}
		}
		return ctx.Err()
	})
}

// byTiles packs all of b, and then each worker takes blocks of rows.
func (m *Multiplier) byTiles(ctx context.Context, threads int, c, a, b Matrix) error {
	width := 2 * lanes(m.Tier)
	columns := roundUp(b.Cols, width)
	m.packedB = resized(m.packedB, 3*roundUp(b.Rows, run)*columns)
	err := parallel.For(ctx, threads, parallel.Chunks(b.Rows, blockDepth), func(_, block int) error {
		k, end := parallel.Chunk(b.Rows, blockDepth, block)
		depth := roundUp(end-k, run)
		for j := 0; j < b.Cols; j += width {
			panel := m.packedB[3*(k*columns+j*depth):][:3*depth*width]
			packColumns(panel, b.Block(k, j, end-k, min(width, b.Cols-j)), width)
		}
		return nil
	})
	if err != nil {
		return err
	}

	m.packedA = resized(m.packedA, threads)
	return parallel.For(ctx, threads, parallel.Chunks(c.Rows, blockRows), func(worker, block int) error {
		i, end := parallel.Chunk(c.Rows, blockRows, block)
		for k := 0; k < a.Cols && ctx.Err() == nil; k += blockDepth {
			m.blockProduct(worker, c.Block(i, 0, end-i, c.Cols),
				a.Block(i, k, end-i, min(blockDepth, a.Cols-k)), m.packedB[3*k*columns:])
		}
		return ctx.Err()
	})
}

// blockProduct adds to c the product of a block of a and its panels of b.
func (m *Multiplier) blockProduct(worker int, c, a Matrix, packedB []int32) {
	height, width, depth := lanes(m.Tier)/2, 2*lanes(m.Tier), roundUp(a.Cols, run)
	packedA := resized(m.packedA[worker], 3*depth*roundUp(a.Rows, height))
	m.packedA[worker] = packedA
	for i := 0; i < a.Rows; i += height {
		packRows(packedA[3*depth*i:][:3*depth*height], a.Block(i, 0, min(height, a.Rows-i), a.Cols), height)
	}
	var spare [4 * 16]uint64 // stands in for a tile that crosses the edge of c
	for j := 0; j < c.Cols; j += width {
		for i := 0; i < c.Rows; i += height {
			left, right := &packedA[3*depth*i], &packedB[3*depth*j]
			if i+height <= c.Rows && j+width <= c.Cols {
				tileKernel(m.Tier, &c.Data[i*c.Stride+j], c.Stride, left, right, depth/run)
				continue
			}
			edge := c.Block(i, j, min(height, c.Rows-i), min(width, c.Cols-j))
			padded := Matrix{edge.Rows, edge.Cols, width, spare[:]}
			copyMatrix(padded, edge)
			tileKernel(m.Tier, &spare[0], width, left, right, depth/run)
			copyMatrix(edge, padded)
		}
	}
}

func roundUp(n, multiple int) int { return parallel.Chunks(n, multiple) * multiple }

// resized returns a slice of length n, in the memory of s if that is enough.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
