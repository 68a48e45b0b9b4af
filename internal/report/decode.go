package report

import (
	"bytes"
	"encoding/json"
	"strconv"
	"unicode/utf8"

	"github.com/qwbench/qwbench/internal/runfolder"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// KeyOf names a record in a run folder.
func KeyOf(r sweep.Record) runfolder.Key {
	return runfolder.Key{Group: r.Group, Index: r.Pair, Method: r.Method}
}

// Decoder reads the lines of a sweep and passes on the records, without their
// mappings and reasons, which no summary needs.
func Decoder(take func(sweep.Record) error) runfolder.Decoder {
	var r sweep.Record
	takeRecord := func() error { return take(r) }
	return func(line []byte) (_ runfolder.Key, _ func() error, err error) {
		if !decodeAsWritten(line, &r) {
			err = decodeJSON(line, &r)
		}
		return KeyOf(r), takeRecord, err
	}
}

func decodeJSON(line []byte, r *sweep.Record) error {
	*r = sweep.Record{Pair: -1}
	err := json.Unmarshal(line, r)
	r.Mapping, r.Reason = nil, ""
	return err
}

// decodeAsWritten is decodeJSON for a line exactly as a sweep writes it, with no
// escape in any text. It reports false for any other line. A resume and a report
// are little but decoding, and this is several times as fast.
func decodeAsWritten(line []byte, r *sweep.Record) bool {
	c := cursor{rest: line, ok: true}
	c.keep(&r.Group, c.text(`{"group":"`))
	r.Pair = c.integer(`,"pair":`)
	c.keep(&r.Method, c.text(`,"method":"`))
	r.Vertices, r.Edges, r.Regular = c.integer(`,"vertices":`), c.integer(`,"edges":`), c.boolean(`,"regular":`)
	r.Verdict, r.Proven, r.Truth = c.verdict(`,"verdict":"`), c.boolean(`,"proven":`), c.verdict(`,"truth":"`)
	c.text(`,"reason":"`)
	r.Seconds = c.float(`,"seconds":`)
	c.keep((*string)(&r.Failure), c.text(`,"failure":"`))
	if c.expect(`,"mapping":`); !c.skip("null") && !c.skip("[]") {
		for c.integer("["); c.skip(","); {
			c.integer("")
		}
		c.expect("]")
	}
	c.expect("}\n")
	return c.ok && len(c.rest) == 0
}

// A cursor reads values, each after a fixed lead. Any surprise clears ok.
type cursor struct {
	rest []byte
	ok   bool
}

func (c *cursor) skip(literal string) bool {
	found := len(c.rest) >= len(literal) && string(c.rest[:len(literal)]) == literal
	if found {
		c.rest = c.rest[len(literal):]
	}
	return found
}

func (c *cursor) expect(literal string) { c.ok = c.ok && c.skip(literal) }

func (c *cursor) text(lead string) (text []byte) {
	c.expect(lead)
	var closed bool
	text, c.rest, closed = bytes.Cut(c.rest, []byte{'"'})
	for _, b := range text {
		closed = closed && b >= ' ' && b != '\\'
	}
	c.ok = c.ok && closed
	return text
}

// keep sets a field, without allocating if it has that text already.
func (c *cursor) keep(field *string, text []byte) {
	if c.ok = c.ok && utf8.Valid(text); *field != string(text) {
		*field = string(text)
	}
}

func (c *cursor) integer(lead string) (value int) {
	c.expect(lead)
	digits := 0
	for ; digits < len(c.rest) && '0' <= c.rest[digits] && c.rest[digits] <= '9'; digits++ {
		value = 10*value + int(c.rest[digits]-'0')
	}
	// Nine digits fit any int, and JSON has no leading zeros.
	c.ok = c.ok && (digits == 1 || 1 < digits && digits <= 9 && c.rest[0] != '0')
	c.rest = c.rest[digits:]
	return value
}

func (c *cursor) float(lead string) float64 {
	c.expect(lead)
	number := c.rest[:max(bytes.IndexByte(c.rest, ','), 0)]
	value, err := strconv.ParseFloat(string(number), 64)
	c.rest, c.ok = c.rest[len(number):], c.ok && err == nil && json.Valid(number)
	return value
}

func (c *cursor) boolean(lead string) bool {
	if c.expect(lead); c.skip("true") {
		return true
	}
	c.expect("false")
	return false
}

func (c *cursor) verdict(lead string) (v iso.Verdict) {
	text := c.text(lead)
	c.ok = c.ok && v.UnmarshalText(text) == nil
	return v
}
