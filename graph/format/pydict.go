package format

import "bytes"

// readDict reads attributes such as {'weight': 2.5, 'color': 'red'}.
func (r *edgeList) readDict(e *link, dict []byte) error {
	if len(dict) < 2 || dict[0] != '{' || dict[len(dict)-1] != '}' {
		return r.in.expected("attributes between { and }", dict)
	}
	for rest := dict[1 : len(dict)-1]; len(rest) > 0; {
		var key, value []byte
		key, rest = cutPython(rest, ':')
		value, rest = cutPython(rest, ',')
		if bytes.HasPrefix(value, []byte("np.")) { // np.float64(2.5)
			_, value, _ = bytes.Cut(bytes.TrimSuffix(value, []byte(")")), []byte("("))
		}
		if err := r.dicts.setEdgeAttribute(e, string(key), string(value)); err != nil {
			return err
		}
	}
	return nil
}

// cutPython splits at the first separator outside quotes and brackets, and
// returns the part before it without its quotes.
func cutPython(text []byte, separator byte) (item, rest []byte) {
	end, depth, quote := 0, 0, byte(0)
	for ; end < len(text) && (text[end] != separator || depth > 0 || quote != 0); end++ {
		switch c := text[end]; {
		case quote != 0 && c == '\\' && end+1 < len(text):
			end++
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '\'' || c == '"':
			quote = c
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		}
	}
	return bytes.Trim(bytes.TrimSpace(text[:end]), `'"`), text[min(end+1, len(text)):]
}
