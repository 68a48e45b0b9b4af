package format

import (
	"encoding/binary"
	"errors"
	"io"

	"github.com/qwbench/qwbench/internal/csr"
)

// readMIVIA reads little-endian 16-bit words: the number of vertices, and then
// the out-degree and the heads of each vertex.
func readMIVIA(in *input) (*csr.Data, error) {
	var buffer [2]byte
	offset := -len(buffer)
	word := func(what string) (int, error) {
		offset += len(buffer)
		_, err := io.ReadFull(in.bytes, buffer[:])
		return int(binary.LittleEndian.Uint16(buffer[:])), in.binaryError(err, offset, what)
	}
	n, err := word("the number of vertices")
	if err != nil {
		return nil, err
	}
	g := &draft{in: in, style: stated, directed: true, n: n}
	for u := range n {
		degree, err := word("a vertex's out-degree")
		if err != nil {
			return nil, err
		}
		for range degree {
			v, err := word("the head of an arc")
			if err != nil {
				return nil, err
			}
			if v >= n {
				return nil, in.errorf("byte %d: expected a vertex below %d, found %d", offset, n, v)
			}
			if err := g.add(link{from: int32(u), to: int32(v), weight: 1, arc: true}); err != nil {
				return nil, err
			}
		}
	}
	if err := in.expectEnd(offset + len(buffer)); err != nil {
		return nil, err
	}
	return g.finish()
}

// looksMIVIA reports whether the start of a file can be read as MIVIA.
func looksMIVIA(head []byte) bool {
	if len(head) < 2 {
		return false
	}
	n := binary.LittleEndian.Uint16(head)
	vertices, heads := n, uint16(0) // still to come
	for head = head[2:]; len(head) >= 2; head = head[2:] {
		switch word := binary.LittleEndian.Uint16(head); {
		case word > n || heads == 0 && vertices == 0:
			return false
		case heads > 0:
			heads--
		default:
			vertices, heads = vertices-1, word
		}
	}
	return true
}

// binaryError words a failure to read something at an offset.
func (in *input) binaryError(err error, offset int, what string) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return in.errorf("byte %d: expected %s, found the end of the file", offset, what)
	}
	return in.errorf("byte %d: %w", offset, err)
}

func (in *input) expectEnd(offset int) error {
	switch _, err := in.bytes.Peek(1); {
	case err == nil:
		return in.errorf("byte %d: expected the end of the file, found more data", offset)
	case !errors.Is(err, io.EOF):
		return in.errorf("byte %d: %w", offset, err)
	}
	return nil
}
