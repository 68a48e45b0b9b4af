package results

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// jsonEncoder writes one object, with each of its rows on a line.
type jsonEncoder struct {
	*output
	Layout
	rows int
}

func (e *jsonEncoder) begin() {
	e.put(fmt.Appendf(nil, `{"model":%s,"observable":%s,`, quote(e.Model), quote(e.Observable)))
	if e.Quantities == nil {
		e.put(fmt.Appendf(nil, "%s:[", quote(e.Basis.Plural)))
		comma := ""
		for parts := range e.Basis.Names {
			var quoted []string
			for _, part := range parts {
				quoted = append(quoted, quote(part))
			}
			name := strings.Join(quoted, ",")
			if len(parts) > 1 {
				name = "[" + name + "]"
			}
			if !e.put([]byte(comma + name)) {
				return
			}
			comma = ","
		}
		e.put([]byte("],"))
	}
	e.put([]byte(`"rows":[`))
}

func (e *jsonEncoder) end() { e.put([]byte("\n]}\n")) }

func (e *jsonEncoder) row(row Row) {
	if e.rows++; e.rows > 1 {
		e.put([]byte(","))
	}
	var fields []string
	if key := row.key(keyDigits); row.Name != "" {
		fields = append(fields, quote(e.Key)+":"+quote(key))
	} else if e.Key != "" {
		fields = append(fields, quote(e.Key)+":"+key)
	}
	for i, name := range e.Quantities {
		fields = append(fields, quote(name)+":"+string(appendNumber(nil, real(row.at(i)))))
	}
	if e.Quantities != nil {
		e.put([]byte("\n{" + strings.Join(fields, ",") + "}"))
		return
	}

	e.put([]byte("\n{" + strings.Join(append(fields, quote(e.Observable)+":["), ",")))
	for i := range e.Basis.Size {
		data, z := e.AvailableBuffer(), row.at(i)
		if i > 0 {
			data = append(data, ',')
		}
		if e.Complex {
			data = append(appendNumber(append(data, '['), real(z)), ',')
			data = append(appendNumber(data, imag(z)), ']')
		} else {
			data = appendNumber(data, real(z))
		}
		if !e.put(data) {
			return
		}
	}
	e.put([]byte("]}"))
}

func appendNumber(data []byte, x float64) []byte {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return append(data, "null"...)
	}
	return strconv.AppendFloat(data, x, 'g', -1, 64)
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
