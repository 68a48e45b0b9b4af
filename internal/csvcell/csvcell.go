// Package csvcell keeps a spreadsheet from running text as a formula.
package csvcell

import (
	"regexp"
	"strings"
)

var number = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$`)

// Text returns a cell that a spreadsheet shows and never evaluates: text that
// starts like a formula gains an apostrophe. A number such as -1 stays as it
// is. Quoting is a separate matter, left to encoding/csv.
func Text(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

// Original undoes Text.
func Original(cell string) string {
	if text, ok := strings.CutPrefix(cell, "'"); ok && needsGuard(text) {
		return text
	}
	return cell
}

// needsGuard looks past apostrophes, so that Original can tell the one that
// Text added from those that were there.
func needsGuard(text string) bool {
	start := strings.TrimLeft(text, "' ")
	return start != "" && strings.IndexByte("=+-@\t\r\n", start[0]) >= 0 && !number.MatchString(start)
}
