package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/qwbench/qwbench/internal/memory"
)

// lines splits text at line feeds, and can look ahead.
type lines struct {
	source io.Reader
	limit  int64

	buffer []byte
	start  int   // buffer[start:] has not been returned yet
	end    error // why the source has no more; nil while it may

	number  int   // of the line returned last
	cut     bool  // that line was the last, and had no line end
	failure error // set when next ran into anything but the end of the file
}

// next returns a line, which is valid until the following call.
func (l *lines) next() ([]byte, bool) {
	length := bytes.IndexByte(l.buffer[l.start:], '\n')
	if length < 0 {
		length = l.lineEnd(0)
	}
	rest := l.buffer[l.start:]
	if length < 0 {
		if !errors.Is(l.end, io.EOF) {
			l.failure = l.end
			return nil, false
		}
		if len(rest) == 0 {
			return nil, false
		}
		length, l.cut = len(rest), true
	}
	if int64(length) > l.limit {
		l.failure = l.tooLong()
		return nil, false
	}
	l.start += min(length+1, len(rest))
	l.number++
	return rest[:length], true
}

// content returns the next line that is neither blank nor starts with one of
// the comment marks, without the space around it.
func (l *lines) content(comments string) ([]byte, bool) {
	for {
		line, ok := l.next()
		line = bytes.TrimSpace(line)
		if !ok || len(line) > 0 && strings.IndexByte(comments, line[0]) < 0 {
			return line, ok
		}
	}
}

// peek returns whole lines without using them up: at least one line and that
// many bytes, or else all that are left.
func (l *lines) peek(size int) (text []byte, all bool) {
	end := 0
	for end == 0 || end < size {
		feed := l.lineEnd(end)
		if feed < 0 {
			if errors.Is(l.end, io.EOF) {
				return l.buffer[l.start:], true
			}
			break
		}
		end = feed + 1
	}
	return l.buffer[l.start:][:end], false
}

// linesOf splits text that peek returned.
func linesOf(text []byte) *lines {
	return &lines{buffer: text, end: io.EOF, limit: int64(len(text))}
}

// lineEnd returns the offset from l.start of the first line feed at or after
// the offset from, reading as much as it takes, or -1 if none comes.
func (l *lines) lineEnd(from int) int {
	for searched := from; ; {
		rest := l.buffer[l.start:]
		if at := bytes.IndexByte(rest[searched:], '\n'); at >= 0 {
			return searched + at
		}
		if searched = len(rest); int64(searched-from) > l.limit {
			l.end = l.tooLong()
		}
		if l.end != nil {
			return -1
		}
		l.fill()
	}
}

func (l *lines) fill() {
	if len(l.buffer) == cap(l.buffer) {
		rest, room := l.buffer[l.start:], l.buffer[:0]
		if 2*len(rest) >= cap(room) || cap(room) < chunkSize {
			size := max(2*cap(room), smallestBuffer)
			if l.end = memory.Fits(float64(size), "a line of over %d bytes", len(rest)); l.end != nil {
				return
			}
			room = make([]byte, 0, size)
		}
		l.buffer, l.start = room[:copy(room[:len(rest)], rest)], 0
	}
	n, err := l.source.Read(l.buffer[len(l.buffer):cap(l.buffer)])
	l.buffer, l.end = l.buffer[:len(l.buffer)+n], err
}

// nextByte serves a parser that has no use for lines, and keeps their count.
func (l *lines) nextByte() (byte, error) {
	for l.start == len(l.buffer) {
		if l.end != nil {
			if !errors.Is(l.end, io.EOF) {
				l.failure = l.end
			}
			return 0, l.end
		}
		l.fill()
	}
	c := l.buffer[l.start]
	l.start++
	if c == '\n' {
		l.number++
	}
	return c, nil
}

func (l *lines) tooLong() error {
	return fmt.Errorf("the line is longer than the limit of %s (--max-line raises it)", memory.Format(float64(l.limit)))
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' }

// cutWord splits the first run of non-blanks from a line.
func cutWord(line []byte) (word, rest []byte) {
	start := 0
	for start < len(line) && isBlank(line[start]) {
		start++
	}
	end := start
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}

// isWord compares with a keyword, in any letter case.
func isWord(word []byte, keyword string) bool {
	return len(word) == len(keyword) && strings.EqualFold(string(word), keyword)
}
