package cli

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/qwbench/qwbench/classical/subgraph"
)

// A pattern's output waits for its turn in at most this many chunks of this size.
const (
	subgraphChunks     = 8
	subgraphChunkBytes = 32 << 10
)

// print writes each pattern's output as it comes, up to the first failure.
func (c *subgraphCommand) print() error {
	defer close(c.printed)
	for _, p := range c.patterns {
		for chunk := range p.output {
			if _, err := c.stdout.Write(chunk); err != nil {
				return err
			}
		}
		if p.result.Count == nil {
			break // its search reports why
		}
	}
	return nil
}

// subgraphWriter words one pattern's answer. It writes JSON piece by piece,
// since the embeddings need not fit in memory.
type subgraphWriter struct {
	*subgraphCommand
	pattern *subgraphPattern
	buffer  []byte
	names   []string // of the pattern's vertices, ready to print
	listed  bool
}

func (c *subgraphCommand) newSubgraphWriter(p *subgraphPattern) *subgraphWriter {
	w := &subgraphWriter{subgraphCommand: c, pattern: p}
	if c.list && p.graph != nil {
		for u := range p.graph.Order() {
			w.names = append(w.names, string(w.appendName(nil, p.graph.Name(u))))
		}
	}
	if !c.json {
		return w
	}
	opening := ","
	if p == c.patterns[0] {
		opening = "["
	}
	w.printf(`%s{"pattern":%s`, opening, w.appendName(nil, p.arg))
	if p.index != nil {
		w.printf(`,"index":%d`, *p.index)
	}
	if c.list {
		w.printf(`,"embeddings":[`)
	}
	return w
}

func (w *subgraphWriter) printf(format string, args ...any) {
	w.buffer = fmt.Appendf(w.buffer, format, args...)
}

// appendName quotes a name for JSON, and in text if it could be misread.
func (w *subgraphWriter) appendName(b []byte, name string) []byte {
	plain := name != "" && !strings.ContainsFunc(name, func(r rune) bool {
		return strings.ContainsRune(` ="\`, r) || !unicode.IsPrint(r) || r == unicode.ReplacementChar
	})
	switch {
	case plain && w.json:
		return append(append(append(b, '"'), name...), '"')
	case plain:
		return append(b, name...)
	case w.json:
		quoted, _ := json.Marshal(name) // a string always has an encoding
		return append(b, quoted...)
	}
	return strconv.AppendQuote(b, name)
}

// embedding writes a=x b=y, or [["a","x"],["b","y"]].
func (w *subgraphWriter) embedding(f []int) bool {
	start, between, before, arrow, after, end := "  ", " ", "", "=", "", "\n"
	if w.json {
		start, between, before, arrow, after, end = "[", ",", "[", ",", "]", "]"
		if w.listed {
			start = ",["
		}
	}
	b := w.buffer
	b = append(b, start...)
	for u, v := range f {
		if u > 0 {
			b = append(b, between...)
		}
		b = append(append(append(b, before...), w.names[u]...), arrow...)
		b = append(w.appendName(b, w.target.Name(v)), after...)
	}
	b = append(b, end...)
	if w.buffer, w.listed = b, true; len(b) >= subgraphChunkBytes {
		w.send()
		w.buffer = make([]byte, 0, cap(b))
	}
	return true
}

// finish writes the count, which comes after the embeddings.
func (w *subgraphWriter) finish(elapsed time.Duration) {
	p, r := w.pattern, w.pattern.result
	switch {
	case w.json:
		if w.list {
			w.printf("]")
		}
		w.printf(`,"count":%v,"lower_bound":%t,"status":%q,"candidates":%d,"seconds":%g}`,
			r.Count, r.Status != subgraph.Complete, r.Status, r.Candidates, elapsed.Seconds())
		if p == w.patterns[len(w.patterns)-1] {
			w.printf("]\n")
		}
	case r.Status == subgraph.TimedOut:
		w.printf("%v: at least %v (a lower bound: time ran out)\n", p, r.Count)
	case r.Status == subgraph.Limited:
		w.printf("%v: at least %v (stopped at --limit)\n", p, r.Count)
	default:
		w.printf("%v: %v\n", p, r.Count)
	}
	w.send()
}

// send gives the buffer away to be printed.
func (w *subgraphWriter) send() {
	select {
	case w.pattern.output <- w.buffer:
	case <-w.printed:
	}
}
