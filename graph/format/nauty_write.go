package format

import (
	"fmt"
	"slices"

	"github.com/qwbench/qwbench/internal/csr"
	"github.com/qwbench/qwbench/internal/memory"
)

func appendOrder(dst []byte, n int) []byte {
	digits := 1
	if n > 258047 {
		dst, digits = append(dst, "~~"...), 6
	} else if n > 62 {
		dst, digits = append(dst, '~'), 3
	}
	for digits--; digits >= 0; digits-- {
		dst = append(dst, byte(n>>(6*digits)&63)+bias)
	}
	return dst
}

func writeGraph6(w *Writer, d *csr.Data) error {
	return w.bitMatrix(d, false, func(v, u int) int {
		if u >= v {
			return -1
		}
		return v*(v-1)/2 + u
	})
}

func writeDigraph6(w *Writer, d *csr.Data) error {
	if !d.Directed {
		w.lose("digraph6 has only arcs: each edge is written as two")
	}
	w.text = append(w.text, markDigraph6)
	return w.bitMatrix(d, true, func(u, v int) int { return u*d.N + v })
}

// bitMatrix writes the order and then a bit for each arc, at the place that
// position gives, unless that is negative.
func (w *Writer) bitMatrix(d *csr.Data, square bool, position func(tail, head int) int) error {
	length := matrixBytes(int64(d.N), square)
	if err := memory.Fits(float64(length), "a line of %s for %d vertices", w.codec.format, d.N); err != nil {
		return fmt.Errorf("%w; sparse6 and edge lists grow only with the edges", err)
	}
	w.text = appendOrder(w.text, d.N)
	start := len(w.text)
	w.text = slices.Grow(w.text, int(length)+1)[:start+int(length)]
	body := w.text[start:]
	clear(body)
	for tail := range d.N {
		for _, head := range d.Out.Row(tail) {
			if at := position(tail, int(head)); at >= 0 {
				body[at/6] |= 32 >> (at % 6)
			}
		}
	}
	for i := range body {
		body[i] += bias
	}
	w.endLine()
	return nil
}

func writeSparse6(w *Writer, d *csr.Data) error {
	w.text = appendOrder(append(w.text, markSparse6), d.N)
	width := sparse6Width(d.N)
	var pending uint64
	held := 0
	put := func(value, bits int) {
		pending, held = pending<<bits|uint64(value), held+bits
		for ; held >= 6; held -= 6 {
			w.text = append(w.text, byte(pending>>(held-6)&63)+bias)
		}
	}
	current := 0
	for v := range d.N {
		for _, u := range d.Out.Row(v) {
			if int(u) > v {
				break
			}
			step := min(v-current, 1)
			if v > current+1 {
				put(1<<width|v, width+1)
				step = 0
			}
			put(step<<width|int(u), width+1)
			current = v
		}
	}
	if room := (6 - held) % 6; room > 0 {
		padding := 1<<room - 1
		// Padding with ones alone would here read as a loop on the last vertex.
		if room > width && current == d.N-2 && d.N == 1<<width {
			padding >>= 1
		}
		put(padding, room)
	}
	w.endLine()
	return nil
}
