package format

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"io/fs"
	"strconv"
	"unicode/utf8"

	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/internal/memory"
)

const (
	// chunkSize is how much is asked of a file at a time.
	chunkSize      = 1 << 16
	smallestBuffer = 1 << 10
)

// input is what a parser works with: the file, the options and the report.
type input struct {
	Options
	ctx    context.Context
	name   string
	onDisk bool // the name is a path

	bytes  *bufio.Reader // the file, unpacked
	lines  lines         // its text, unless the format is binary
	sample *sample       // the start of a table, once something has looked
	report report
	warned map[string]bool
	unused map[string]bool // attributes that the report lists as ignored
}

func newInput(ctx context.Context, source io.Reader, name string, options Options) *input {
	options.Limits = options.Limits.withDefaults()
	return &input{Options: options, ctx: ctx, name: name, bytes: bufio.NewReaderSize(await.Reader(ctx, source), bufferSize(source))}
}

// bufferSize spares a small file the cost of a whole chunk.
func bufferSize(source io.Reader) int {
	if file, ok := source.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return int(min(max(info.Size(), smallestBuffer), chunkSize))
		}
	}
	return chunkSize
}

// start unpacks and decodes the file, and settles its format.
func (in *input) start() (*codec, error) {
	if err := in.check(); err != nil {
		return nil, err
	}
	if in.Format != "" {
		c, err := codecOf(in.Format)
		if err != nil {
			return nil, err
		}
		if in.Format = c.format; c.format == TU {
			return c, nil
		}
	}
	if err := in.unpack(); err != nil {
		return nil, err
	}
	format, err := in.Format, error(nil)
	if format == "" {
		if format, err = in.detectBinary(); err != nil {
			return nil, err
		}
	}
	if format != NPY && format != MIVIA {
		if err := in.decodeText(); err != nil {
			return nil, err
		}
	}
	if format == "" {
		if format, err = in.detectText(); err != nil {
			return nil, err
		}
	}
	return codecOf(format)
}

// errorf places a mistake on the line that was read last.
func (in *input) errorf(format string, args ...any) error {
	return in.errorAt(in.lines.number, format, args...)
}

// errorAt places a mistake on a line, or with 0 in the file as a whole.
func (in *input) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %w", in.place(line), fmt.Errorf(format, args...))
}

func (in *input) place(line int) string {
	if line == 0 {
		return in.name
	}
	return in.name + ": line " + strconv.Itoa(line)
}

// expected is the usual mistake: the text is not what the format calls for.
func (in *input) expected(what string, found []byte) error {
	if len(found) == 0 {
		return in.errorf("expected %s, found nothing", what)
	}
	return in.errorf("expected %s, found %s", what, excerpt(found))
}

// truncated is the mistake of a file that ends too soon.
func (in *input) truncated(format string, args ...any) error {
	return in.errorf("expected %s, found the end of the file", fmt.Sprintf(format, args...))
}

// warnAt reports a guess, the first time that one of its kind is made.
func (in *input) warnAt(line int, format string, args ...any) {
	if in.Warn == nil || in.warned[format] {
		return
	}
	if in.warned == nil {
		in.warned = map[string]bool{}
	}
	in.warned[format] = true
	in.Warn(in.place(line) + ": " + fmt.Sprintf(format, args...))
}

func (in *input) checkOrder(n int64) error {
	if n > in.Limits.Vertices {
		return in.errorf("%d vertices are more than the limit of %d (--max-vertices raises it)", n, in.Limits.Vertices)
	}
	return nil
}

// checkRoom is called as a list grows by one, and refuses it before it outgrows
// memory. A compressed file can repeat anything a billion times.
func (in *input) checkRoom(count, bytesEach int, what string) error {
	if count == 0 || count%(1<<16) != 0 {
		return nil
	}
	// A list that grows is for a while in memory three times.
	if err := memory.Fits(3*float64(count)*float64(bytesEach), "a list of over %d %s", count, what); err != nil {
		return in.errorf("%w", err)
	}
	return in.ctx.Err()
}

func (in *input) checkDepth(depth int) error {
	if int64(depth) > in.Limits.Depth {
		return in.errorf("the nesting is deeper than the limit of %d (--max-depth raises it)", in.Limits.Depth)
	}
	return nil
}

// excerpt quotes text from a file, cut to a length that suits a message.
func excerpt[T string | []byte](text T) string {
	end := 40
	if len(text) <= end {
		return strconv.Quote(string(text))
	}
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return strconv.Quote(string(text[:end]) + "…")
}
