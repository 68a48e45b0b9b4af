package format

import (
	"bytes"
	"unicode"

	"github.com/qwbench/qwbench/internal/memory"
)

// lexer is what the GML and DOT parsers share: a place in text whose tokens run
// freely over lines.
type lexer struct {
	in   *input
	rest []byte // of the current line
}

// more passes over space and # comments, and reports whether any text is left.
func (l *lexer) more() bool {
	for {
		l.rest = bytes.TrimLeftFunc(l.rest, unicode.IsSpace)
		if len(l.rest) > 0 && l.rest[0] != '#' {
			return true
		}
		var ok bool
		if l.rest, ok = l.in.lines.next(); !ok {
			return false
		}
	}
}

// take removes and returns the first n bytes.
func (l *lexer) take(n int) []byte {
	taken := l.rest[:n]
	l.rest = l.rest[n:]
	return taken
}

// takeWhile removes and returns the longest run of bytes that pass a test.
func (l *lexer) takeWhile(passes func(byte) bool) []byte {
	n := 0
	for n < len(l.rest) && passes(l.rest[n]) {
		n++
	}
	return l.take(n)
}

// until removes and returns text, over as many lines as it takes, up to the
// byte that closes it, which it drops. closes sees each byte and line feed once.
func (l *lexer) until(closer string, closes func(byte) bool) (string, error) {
	in, opened := l.in, l.in.lines.number
	var text []byte
	for {
		for i, c := range l.rest {
			if closes(c) {
				return string(append(text, l.take(i + 1)[:i]...)), nil
			}
		}
		closes('\n')
		text = append(append(text, l.rest...), '\n')
		if int64(len(text)) > in.Limits.Line {
			return "", in.errorAt(opened, "expected %s within the limit of %s (--max-line raises it)", closer, memory.Format(float64(in.Limits.Line)))
		}
		var ok bool
		if l.rest, ok = in.lines.next(); !ok {
			return "", in.errorAt(opened, "expected %s, found the end of the file", closer)
		}
	}
}
