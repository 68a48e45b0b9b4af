package subgraph

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
)

// A strand is one edge, as seen from one of its ends.
type strand struct {
	incoming bool
	label    string
	weight   float64
}

// A bond is all the edges between two vertices, or all the loops of one, sorted
// by direction, label and weight.
type bond []strand

// with appends the arcs first to end of rows, which is d.Out or d.In.
func (b bond) with(d *csr.Data, rows *csr.Rows, first, end int, incoming bool) bond {
	for arc := first; arc < end; arc++ {
		b = append(b, strand{incoming, d.ArcLabel(rows, arc), rows.Weight(arc)})
	}
	return b
}

// includes reports whether part is a sub-multiset of b.
func (b bond) includes(part bond) bool {
	for _, s := range b {
		if len(part) > 0 && s == part[0] {
			part = part[1:]
		}
	}
	return len(part) == 0
}

// appendKey appends bytes that only an equal bond shares.
func (b bond) appendKey(key []byte) []byte {
	for _, s := range b {
		header := 2 * uint64(len(s.label))
		if s.incoming {
			header++
		}
		key = append(binary.AppendUvarint(key, header), s.label...)
		if s.weight == 0 {
			s.weight = 0 // −0 has other bits
		}
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(s.weight))
	}
	return key
}

// Every bondTable starts with these two.
const (
	noBond    = 0
	plainBond = 1 // one undirected, unlabelled edge of weight 1
)

// A bondTable numbers the distinct bonds of a graph.
type bondTable struct {
	list    []bond
	numbers map[string]int32
	key     []byte // scratch for add
}

func newBondTable() *bondTable {
	t := &bondTable{numbers: map[string]int32{}}
	t.add(nil)
	t.add(bond{{weight: 1}})
	return t
}

// add returns the number of b, of which it keeps a copy if it is new.
func (t *bondTable) add(b bond) int32 {
	t.key = b.appendKey(t.key[:0])
	number, ok := t.numbers[string(t.key)]
	if !ok {
		number = int32(len(t.list))
		t.numbers[string(t.key)] = number
		t.list = append(t.list, slices.Clone(b))
	}
	return number
}

// find returns the number of b, or -1.
func (t *bondTable) find(b bond) int32 {
	if number, ok := t.numbers[string(b.appendKey(nil))]; ok {
		return number
	}
	return -1
}
