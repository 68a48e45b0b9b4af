package format

import (
	"bytes"
	"fmt"
	"regexp"
	"unicode"
)

// blanks, as a delimiter, stands for any run of spaces and tabs.
const blanks = ' '

// mostCells lies far above the width of any matrix that can be stored as text.
const mostCells = 1 << 20

// table splits lines into cells. It passes over comments and empty rows, and
// trims each cell. encoding/csv knows neither runs of blanks nor trimming
// around quotes, and would allocate for every row.
type table struct {
	lines     *lines
	delimiter byte
	margin    int // empty columns on the left

	cells [][]byte // of the current row, valid until the next
	line  int      // on which that row starts
	err   error    // why next failed on that line, if not at the end of the file

	// commentRow is the first line passed over that may instead be a row whose
	// first cell starts with #.
	commentRow int

	text     []byte // backs the cells of a row that needed care
	brackets bool   // brackets on this line may still pair up
}

// next moves to the next row that has something in it.
func (t *table) next() bool {
	for t.err == nil {
		line, ok := t.lines.next()
		if !ok {
			return false
		}
		if len(line) > 0 && line[len(line)-1] == '.' && nautyTitle.Match(line) {
			continue
		}
		t.line = t.lines.number
		if !t.splitPlain(line) {
			if t.isComment(line) {
				continue
			}
			t.err = t.split(line)
		}
		for skip := t.margin; skip > 0 && len(t.cells) > 0 && len(t.cells[0]) == 0; skip-- {
			t.cells = append(t.cells[:0], t.cells[1:]...)
		}
		if t.err == nil && extent(t.cells) > 0 {
			return true
		}
	}
	return false
}

// extent is the number of cells up to the last that is not empty.
func extent[T string | []byte](cells []T) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}

// isPlain is set for the bytes that never mean more than themselves.
var isPlain = func() (plain [256]bool) {
	for c := '!'; c <= '~'; c++ {
		plain[c] = !bytes.ContainsRune([]byte(`"#%/({=`), c)
	}
	return plain
}()

// splitPlain is split for the common line: plain cells and single delimiters.
func (t *table) splitPlain(line []byte) bool {
	if len(line) > mostCells {
		return false
	}
	cells, start := t.cells[:0], 0
	for i, c := range line {
		switch {
		case c == t.delimiter || c == '\t' && t.delimiter == blanks:
			if i == start {
				return false
			}
			cells, start = append(cells, line[start:i]), i+1
		case !isPlain[c]:
			return false
		}
	}
	cells = append(cells, line[start:])
	t.cells = cells
	return start < len(line)
}

func (t *table) isComment(line []byte) bool {
	line = bytes.TrimSpace(line)
	switch {
	case len(line) == 0:
		return false
	case line[0] == '#':
		if t.delimiter != blanks && t.commentRow == 0 && len(line) > 1 && isPlain[line[1]] && bytes.IndexByte(line, t.delimiter) > 0 {
			t.commentRow = t.line
		}
		return true
	}
	return line[0] == '%' || bytes.HasPrefix(line, []byte("//")) || statedDelimiter(line) != 0
}

// nautyTitle is what listg and showg print above each graph.
var nautyTitle = regexp.MustCompile(`^Graph \d+, order \d+\.$`)

// statedDelimiter reads the line "sep=;" that Excel understands, or returns 0.
func statedDelimiter(line []byte) byte {
	line = bytes.Trim(line, `"`)
	if len(line) != 5 || !isWord(line[:4], "sep=") {
		return 0
	}
	return line[4]
}

func (t *table) split(line []byte) (err error) {
	t.cells, t.text, t.brackets = t.cells[:0], t.text[:0], true
	for {
		line = t.trimLeft(line)
		if t.delimiter == blanks && (len(line) == 0 || line[0] == '#') {
			return nil
		}
		start := len(t.text)
		if len(line) > 0 && line[0] == '"' {
			if line, err = t.quoted(line[1:]); err != nil {
				return err
			}
		} else {
			end := t.cellEnd(line)
			t.text, line = append(t.text, bytes.TrimSpace(line[:end])...), line[end:]
		}
		if t.cells = append(t.cells, t.text[start:]); len(t.cells) > mostCells {
			return fmt.Errorf("expected at most %d cells in a row", mostCells)
		}
		if len(line) == 0 {
			return nil
		}
		if t.delimiter != blanks {
			line = line[1:]
		}
	}
}

func (t *table) trimLeft(line []byte) []byte {
	return bytes.TrimLeftFunc(line, func(r rune) bool {
		return unicode.IsSpace(r) && (r != rune(t.delimiter) || r == blanks)
	})
}

func (t *table) endsCell(rest []byte) bool {
	return rest[0] == t.delimiter ||
		t.delimiter == blanks && (rest[0] == '\t' || rest[0] == 0xc2 && bytes.HasPrefix(rest, []byte("\u00a0")))
}

// cellEnd finds the next delimiter. Those inside brackets do not count, since
// NetworkX writes (0, 1) for a name and {'weight': 2} for attributes.
func (t *table) cellEnd(line []byte) int {
	depth := 0
	for i, c := range line {
		switch {
		case depth == 0 && t.endsCell(line[i:]):
			return i
		case t.brackets && (c == '(' || c == '{') && (depth > 0 || i == 0 || line[i-1] == ' '):
			depth++
		case depth > 0 && (c == ')' || c == '}'):
			depth--
		}
	}
	if depth > 0 {
		t.brackets = false
		return t.cellEnd(line)
	}
	return len(line)
}

// quoted appends a cell up to its closing quote, on whatever line that is, and
// returns what follows. Inside, two quotes stand for one.
func (t *table) quoted(line []byte) ([]byte, error) {
	for {
		before, after, found := bytes.Cut(line, []byte(`"`))
		t.text = append(t.text, before...)
		switch {
		case !found:
			t.text = append(t.text, '\n')
			if line, found = t.lines.next(); !found {
				return nil, fmt.Errorf("expected a closing quote, found the end of the file")
			}
			if int64(len(t.text)) > t.lines.limit {
				return nil, fmt.Errorf("expected a closing quote: %w", t.lines.tooLong())
			}
		case len(after) > 0 && after[0] == '"':
			t.text, line = append(t.text, '"'), after[1:]
		default:
			rest := t.trimLeft(after)
			if len(rest) > 0 && !t.endsCell(rest) && !t.endsCell(after) {
				return nil, fmt.Errorf("expected the end of the cell after its closing quote, found %s", excerpt(rest))
			}
			return rest, nil
		}
	}
}
