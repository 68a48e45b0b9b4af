package format

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/qwbench/qwbench/internal/memory"
)

// head returns the start of the file: at least that many bytes if it has them,
// and whatever else has arrived. It waits for no more, so a slow pipe flows.
func (in *input) head(atLeast int) ([]byte, error) {
	if _, err := in.bytes.Peek(atLeast); err != nil && !errors.Is(err, io.EOF) {
		if inner, ok := errors.AsType[*fs.PathError](err); ok {
			err = inner.Err
		}
		return nil, fmt.Errorf("cannot read %s: %w", in.name, err)
	}
	return in.bytes.Peek(in.bytes.Buffered())
}

// unpack puts a decompressor in front of a file that needs one.
func (in *input) unpack() error {
	head, err := in.head(2)
	if err == nil && (bytes.HasPrefix(head, []byte("\x1f\x8b")) || bytes.HasPrefix(head, []byte("BZh"))) {
		head, err = in.head(10)
	}
	if err != nil {
		return err
	}
	var unpacked io.Reader
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		if unpacked, err = gzip.NewReader(in.bytes); err != nil {
			return in.errorAt(0, "%w", damaged(err))
		}
	case len(head) >= 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
		unpacked = bzip2.NewReader(in.bytes)
	default:
		return nil
	}
	in.bytes = bufio.NewReaderSize(&unpacker{in: in, source: unpacked}, chunkSize)
	return nil
}

// unpacker holds a decompressor to the limit and to the context, since a few
// bytes of a file can keep it busy for long.
type unpacker struct {
	in     *input
	source io.Reader
	total  int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	if err := u.in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := u.source.Read(p)
	if u.total += int64(n); u.total > u.in.Limits.Unpacked {
		return 0, fmt.Errorf("it unpacks to more than the limit of %s (--max-unpacked raises it)", memory.Format(float64(u.in.Limits.Unpacked)))
	}
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged(err)
	}
	return n, err
}

func damaged(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errors.New("expected more compressed data, found the end of the file")
	}
	return fmt.Errorf("cannot unpack it: %w", err)
}
