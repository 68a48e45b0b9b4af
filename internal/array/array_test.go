package array

import (
	"bufio"
	"encoding/binary"
	"slices"
	"strings"
	"testing"
)

// npyFile lays a file out as numpy.lib.format describes it.
func npyFile(kind, order, shape, data string) string {
	header := "{'descr': '" + kind + "', 'fortran_order': " + order + ", 'shape': " + shape + ", }\n"
	return string(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))) + header + data
}

const one, minusTwo = "\x00\x00\x00\x00\x00\x00\xf0\x3f", "\x00\x00\x00\x00\x00\x00\x00\xc0"

func TestRead(t *testing.T) {
	for _, c := range []struct {
		file string
		rows int
		want []complex128
	}{
		{"\uFEFF# a coin\r\n1, 2i\r\n\r\n(-1+0.5j) 1e3 # end", 2, []complex128{1, 2i, -1 + 0.5i, 1000}},
		{"1;2;\r3;4;\r", 2, []complex128{1, 2, 3, 4}},
		{"\xff\xfe1\x00\t\x002\x00", 1, []complex128{1, 2}},
		{"[1, -2]", 1, []complex128{1, -2}},
		{npyFile("<f8", "False", "(2,)", one+minusTwo), 1, []complex128{1, -2}},
		{npyFile(">c8", "False", "(1,)", "\x3f\x80\x00\x00\xc0\x00\x00\x00"), 1, []complex128{1 - 2i}},
		{npyFile("|i1", "True", "(2, 3)", "\x01\x02\x03\x04\x05\xff"), 2, []complex128{1, 3, 5, 2, 4, -1}},
		{npyFile("<u2", "False", "(1, 1)", "\xfe\xff"), 1, []complex128{65534}},
		{string(NPYHeader(2, 1, true)) + one + minusTwo + minusTwo + one, 2, []complex128{1 - 2i, -2 + 1i}},
	} {
		m, err := read(t.Context(), bufio.NewReader(strings.NewReader(c.file)))
		if err != nil {
			t.Errorf("%q: %v", c.file, err)
		} else if raw := m.RawCMatrix(); raw.Rows != c.rows || !slices.Equal(raw.Data, c.want) {
			t.Errorf("%q: got %+v", c.file, raw)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for file, part := range map[string]string{
		"# nothing":                        "no numbers",
		"0,5;1,5":                          "decimals",
		"0,5\t1,5":                         "decimals",
		"1,,2\n,3,4":                       "empty",
		"1 2\n3":                           "line 2 has 1",
		"1\nNaN":                           `line 2: "NaN"`,
		"\x93NUMPY\x01":                    "end of the file",
		npyFile("|O", "False", "(1,)", ""): "array of numbers",
		npyFile("<f8", "False", "(1, 1, 1)", one):             "two dimensions",
		npyFile("<f8", "False", "(0,)", ""):                   "no numbers",
		npyFile("<f8", "False", "(2,)", one):                  "after 1 of its 2",
		npyFile("<f4", "False", "(1,)", "\x00\x00\x80\x7f"):   "finite",
		npyFile("<f8", "False", "(999999999, 999999999)", ""): "too large",
	} {
		if _, err := read(t.Context(), bufio.NewReader(strings.NewReader(file))); err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("%q: got %v, want %q", file, err, part)
		}
	}
}
