package runfolder

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Input is one group of items: pairs for a sweep, graphs for a catalogue.
type Input struct {
	Group   string   `json:"group"`
	Sources []string `json:"sources,omitempty"` // paths or families, as Text; none for a suite
	SHA256  string   `json:"sha256,omitempty"`  // of a file's bytes
	Items   int      `json:"items"`

	// SourceBytes has the sources as they are, if Text changed any.
	SourceBytes [][]byte `json:"source_bytes,omitempty"`
}

// NewInput describes a group, but for its hash and count.
func NewInput(group string, sources []string) Input {
	in := Input{Group: group}
	for _, source := range sources {
		in.Sources, in.SourceBytes = append(in.Sources, Text(source)), append(in.SourceBytes, []byte(source))
	}
	if utf8.ValidString(strings.Join(sources, " ")) {
		in.SourceBytes = nil
	}
	return in
}

// Paths returns the sources as NewInput was given them.
func (in Input) Paths() (paths []string) {
	if in.SourceBytes == nil {
		return in.Sources
	}
	for _, source := range in.SourceBytes {
		paths = append(paths, string(source))
	}
	return paths
}

// Text writes each byte of a name that is not UTF-8 as \xNN. JSON would replace
// it, and the name that is read back would no longer match.
func Text(name string) string {
	var b strings.Builder
	for name != "" {
		r, size := utf8.DecodeRuneInString(name)
		if r == utf8.RuneError && size == 1 {
			fmt.Fprintf(&b, `\x%02x`, name[0])
		} else {
			b.WriteString(name[:size])
		}
		name = name[size:]
	}
	return b.String()
}
