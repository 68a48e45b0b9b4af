package sparse

import (
	"context"
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/memory"
	"github.com/qwbench/qwbench/internal/parallel"
)

// A numbering is the order in which rows are stored. The zero value keeps the
// caller's.
type numbering struct {
	source []int32 // the caller's row at each place
	place  []int32 // the place of each of the caller's rows
}

// Below this order a vector stays in a core's own cache however it is read.
const leastToRenumber = 1 << 14

// worthRenumbering reports whether h is large and, in a sample of its rows, most
// entries do not continue a diagonal. Such entries are read one by one.
func worthRenumbering(h *backend.Sparse) bool {
	n := h.Order()
	if n < leastToRenumber {
		return false
	}
	const samples = 512
	entries, continued := 0, 0
	for k := range uint64(samples) {
		i := 1 + k*2654435761%uint64(n-1) // a large prime stride falls in step with no lattice
		above, row := h.Columns[h.Offsets[i-1]:h.Offsets[i]], h.Columns[h.Offsets[i]:h.Offsets[i+1]]
		entries += len(row)
		for j := range min(len(above), len(row)) {
			if row[j] == above[j]+1 {
				continued++
			}
		}
	}
	return 2*continued < entries
}

// renumber orders rows breadth first, as Cuthill and McKee do, which brings
// neighbours close together. It then sorts each tile's rows by length, so that
// the rows of a slice need little padding.
func renumber(ctx context.Context, team *parallel.Team, h *backend.Sparse, tileRows int) (numbering, error) {
	source, lengths, err := breadthFirst(ctx, h)
	if err != nil {
		return numbering{}, err
	}
	place := make([]int32, len(source))
	memory.PreferHugePages(place)
	team.For(parallel.Chunks(len(source), tileRows), func(_, tile int) {
		if ctx.Err() != nil {
			return
		}
		first, end := parallel.Chunk(len(source), tileRows, tile)
		if !slices.IsSorted(lengths[first:end]) {
			sortByLength(source[first:end], lengths[first:end])
		}
		for i := first; i < end; i++ {
			place[source[i]] = int32(i)
		}
	})
	return numbering{source, place}, ctx.Err()
}

// breadthFirst returns the rows in that order, and their lengths up to 255.
func breadthFirst(ctx context.Context, h *backend.Sparse) ([]int32, []uint8, error) {
	n := h.Order()
	queue, lengths := make([]int32, n+1), make([]uint8, n)
	seen := make([]uint64, (n+63)/64)
	var (
		batch            rowBatch
		head, tail, root int
	)
	for head < n {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if head == tail {
			for seen[root/64]>>(root%64)&1 != 0 {
				root++
			}
			seen[root/64] |= 1 << (root % 64)
			queue[tail] = int32(root)
			tail++
		}
		batch.gather(h, queue[head:min(tail, head+512)])
		for _, r := range batch.rows {
			lengths[head] = uint8(min(r.length, 255))
			head++
		}
		// A branch on whether v is new would be mispredicted half of the time.
		for _, v := range batch.columns {
			word, bit := &seen[uint32(v)/64], uint32(v)%64
			queue[tail] = v
			tail += int(^*word >> bit & 1)
			*word |= 1 << bit
		}
	}
	return queue[:n], lengths, nil
}

// A rowBatch holds some rows of a matrix, with their columns end to end.
type rowBatch struct {
	rows    []batchRow
	columns []int32
}

type batchRow struct {
	entry  int // its first in the matrix
	at     int // its first in the batch
	length int
}

// view takes consecutive rows, and shares the matrix's columns.
func (b *rowBatch) view(h *backend.Sparse, first, end int) {
	offsets := h.Offsets[first : end+1]
	b.rows, b.columns = resized(b.rows, end-first), h.Columns[offsets[0]:offsets[end-first]]
	for i := range b.rows {
		b.rows[i] = batchRow{offsets[i], offsets[i] - offsets[0], offsets[i+1] - offsets[i]}
	}
}

// gather copies scattered rows. The loops that miss the cache are as short as
// can be, so that many of their misses overlap.
func (b *rowBatch) gather(h *backend.Sparse, which []int32) {
	rows, offsets, count := resized(b.rows, len(which)), h.Offsets, 0
	for i, v := range which {
		rows[i].entry = offsets[v]
	}
	for i, v := range which {
		rows[i].at, rows[i].length = count, offsets[v+1]-rows[i].entry
		count += rows[i].length
	}
	columns, from := resized(b.columns, count), h.Columns
	for _, r := range rows {
		if r.length > 0 {
			columns[r.at] = from[r.entry]
		}
	}
	for _, r := range rows {
		for j := 1; j < r.length; j++ {
			columns[r.at+j] = from[r.entry+j]
		}
	}
	b.rows, b.columns = rows, columns
}

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// sortByLength is a stable counting sort.
func sortByLength(rows []int32, lengths []uint8) {
	var next [257]int
	for _, length := range lengths {
		next[int(length)+1]++
	}
	for length := range 256 {
		next[length+1] += next[length]
	}
	for i, row := range slices.Clone(rows) {
		rows[next[lengths[i]]] = row
		next[lengths[i]]++
	}
}
