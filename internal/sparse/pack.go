package sparse

import (
	"slices"

	"github.com/qwbench/qwbench/backend"
	"github.com/qwbench/qwbench/internal/wavefront"
)

// height is the number of rows in a slice, which kernels compute together.
const height = 8

// lookahead is how far past the end of its code the assembly may read.
const lookahead = 128 + height

// A field says what values a matrix stores, and is their count per entry.
type field int

const (
	unitField field = iota // all are 1
	realField
	complexField
)

func fieldOf(h *backend.Sparse) field {
	switch {
	case h.Complex != nil:
		return complexField
	case h.Real != nil:
		return realField
	}
	return unitField
}

// A tile is a range of rows, packed by slices.
//
// The j-th entries of a slice's rows form a slot. If they lie on one diagonal,
// the slot is a shift: one offset says where to read all of them, in a single
// load. Otherwise it is a gather, with an offset for each row; a row that is too
// short points at a row of zeros past the end. A shift counts from the first row
// of its slice, and a gather from that of the tile.
//
// Consecutive slices with the same shifts and number of gathers form a run:
//
//	slices, shifts, gathers, the shifts' offsets, each slice's gathers' offsets
//
// So the interior of a lattice costs no index memory, wherever it came from.
type tile struct {
	code   []int32   // the runs
	values []float64 // by slice, then slot (shifts first), then real and imaginary part, then row
	hubs   []hub

	scattered bool // gathers are likely to miss the cache, so they are prefetched

	diagonal  []float64 // nil if every row has the same potential
	potential float64
}

// tileShift returns the base-2 logarithm of the number of rows in a tile: enough
// to hide the cost of scheduling it, and few enough to stay in cache.
func tileShift(rows, entries int) int {
	shift := 10
	for shift > 5 && entries/rows<<shift > 8192 {
		shift--
	}
	return shift
}

// A hub is a row so long that the rest of its slice would be mostly padding. It
// is empty in the runs and summed apart.
type hub struct {
	row     int
	columns []int32
	values  []complex128 // nil if all are 1
}

// A packer makes tiles, and keeps its buffers from one to the next.
type packer struct {
	h *backend.Sparse
	numbering
	tileShift int
	hubLength int

	rowBatch
	code   []int32
	values []float64
	run    int // where in code the last run starts

	shifts, gathers         []int32 // one slice's offsets
	shiftSlots, gatherSlots []int   // and the slots that they came from
}

// pack returns a tile and the tiles that it reads.
func (p *packer) pack(index int) (tile, wavefront.Neighbours) {
	first := index << p.tileShift
	end := min(first+1<<p.tileShift, p.h.Order())
	p.readRows(first, end)

	var t tile
	t.diagonal, t.potential = p.readDiagonal(first, end)
	for i, r := range p.rows {
		if r.length > p.hubLength {
			t.hubs = append(t.hubs, p.newHub(first+i, r))
			p.rows[i].length = 0
		}
	}
	p.code, p.values = p.code[:0], p.values[:0]
	for i := 0; i < len(p.rows); i += height {
		p.packSlice(first+i, (*[height]batchRow)(p.rows[i:]))
	}
	t.code = append(make([]int32, 0, len(p.code)+lookahead), p.code...)
	t.values = slices.Clone(p.values)
	touched := wavefront.Touched(p.columns, p.tileShift)
	t.scattered = len(touched) > 16 && p.h.Order() >= 1<<16
	return t, touched
}

// readRows fills the batch with renumbered columns, and with empty rows up to a
// whole number of slices.
func (p *packer) readRows(first, end int) {
	if p.source == nil {
		p.view(p.h, first, end)
	} else {
		p.gather(p.h, p.source[first:end])
		columns, place := p.columns, p.place
		for i, column := range columns {
			columns[i] = place[column]
		}
	}
	p.rows = append(p.rows, make([]batchRow, padded(end)-end)...)
}

func (p *packer) sourceOf(i int) int {
	if p.source == nil {
		return i
	}
	return int(p.source[i])
}

func (p *packer) readDiagonal(first, end int) (diagonal []float64, potential float64) {
	if p.h.Diagonal == nil {
		return nil, 0
	}
	potential = p.h.Diagonal[p.sourceOf(first)]
	same := first
	for same < end && p.h.Diagonal[p.sourceOf(same)] == potential {
		same++
	}
	if same == end {
		return nil, potential
	}
	diagonal = make([]float64, len(p.rows))
	for i := range diagonal {
		diagonal[i] = p.h.Diagonal[p.sourceOf(min(first+i, end-1))]
	}
	return diagonal, 0
}

func (p *packer) newHub(row int, r batchRow) hub {
	h := hub{row: row, columns: slices.Clone(p.columns[r.at : r.at+r.length])}
	if fieldOf(p.h) != unitField {
		h.values = make([]complex128, r.length)
		for j := range h.values {
			h.values[j] = p.h.Value(r.entry + j)
		}
	}
	return h
}

func (p *packer) packSlice(first int, rows *[height]batchRow) {
	shortest, longest := rows[0].length, 0
	for i := range rows {
		shortest, longest = min(shortest, rows[i].length), max(longest, rows[i].length)
	}
	origin, zeros := int32(first>>p.tileShift<<p.tileShift), int32(padded(p.h.Order()))
	p.shifts, p.gathers = p.shifts[:0], p.gathers[:0]
	p.shiftSlots, p.gatherSlots = p.shiftSlots[:0], p.gatherSlots[:0]
	for slot := range longest {
		if slot < shortest && p.isShift(rows, slot) {
			p.shiftSlots = append(p.shiftSlots, slot)
			p.shifts = append(p.shifts, p.columns[rows[0].at+slot]-int32(first))
			continue
		}
		p.gatherSlots = append(p.gatherSlots, slot)
		var offsets [height]int32
		for i := range rows {
			offsets[i] = zeros - origin
			if slot < rows[i].length {
				offsets[i] = p.columns[rows[i].at+slot] - origin
			}
		}
		p.gathers = append(p.gathers, offsets[:]...)
	}

	if !p.continuesRun() {
		p.run = len(p.code)
		p.code = append(p.code, 0, int32(len(p.shifts)), int32(len(p.gatherSlots)))
		p.code = append(p.code, p.shifts...)
	}
	p.code[p.run]++
	p.code = append(p.code, p.gathers...)
	if fieldOf(p.h) != unitField {
		p.packValues(rows, p.shiftSlots)
		p.packValues(rows, p.gatherSlots)
	}
}

func (p *packer) isShift(rows *[height]batchRow, slot int) bool {
	columns := p.columns[slot:]
	start := columns[rows[0].at]
	for i := 1; i < height; i++ {
		if columns[rows[i].at] != start+int32(i) {
			return false
		}
	}
	return true
}

func (p *packer) continuesRun() bool {
	if len(p.code) == 0 {
		return false
	}
	run := p.code[p.run:]
	return int(run[2]) == len(p.gatherSlots) && slices.Equal(run[3:3+run[1]], p.shifts)
}

func (p *packer) packValues(rows *[height]batchRow, slots []int) {
	for _, slot := range slots {
		var parts [2 * height]float64
		for i := range rows {
			if slot < rows[i].length {
				x := p.h.Value(rows[i].entry + slot)
				parts[i], parts[height+i] = real(x), imag(x)
			}
		}
		p.values = append(p.values, parts[:height*fieldOf(p.h)]...)
	}
}

// padded rounds a number of rows up to whole slices.
func padded(rows int) int { return (rows + height - 1) / height * height }
