// Package memory refuses work that cannot fit, before it starts. The Go
// runtime cannot recover from a failed allocation, so this is the only way to
// turn "too large" into an error.
package memory

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// LimitVariable names the environment variable that overrides the measured
// limit, with a size such as 512M or 8G.
const LimitVariable = "QWBENCH_MAX_MEMORY"

// ErrTooLarge is wrapped by the errors of Fits that say so.
var ErrTooLarge = errors.New("too large for memory")

// Requests below this size are granted unseen, to keep Fits off hot paths.
const negligible = 1 << 20

// Fits returns an error, naming the work and both sizes, unless that many
// bytes can be had. The size is a float so that callers' products cannot wrap.
func Fits(bytes float64, format string, args ...any) error {
	if bytes < negligible {
		return nil
	}
	limit, err := Limit()
	if err != nil || bytes <= limit {
		return err
	}
	return fmt.Errorf("%s is %w: it needs about %s and the limit is %s (%s overrides it)",
		fmt.Sprintf(format, args...), ErrTooLarge, Format(bytes), Format(limit), LimitVariable)
}

// Limit returns the most bytes that one piece of work may ask for.
func Limit() (float64, error) {
	text := os.Getenv(LimitVariable)
	if text == "" {
		return systemLimit(), nil
	}
	limit, err := Parse(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", LimitVariable, err)
	}
	return limit, nil
}

const prefixes = "KMGTPE"

// Parse reads a size such as 4096, 512M or 1.5GB. Prefixes are powers of 1000.
func Parse(text string) (float64, error) {
	digits := strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B")
	unit, scale := 1.0, 1.0
	for _, prefix := range prefixes {
		unit *= 1000
		if rest, ok := strings.CutSuffix(digits, string(prefix)); ok {
			digits, scale = rest, unit
			break
		}
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if err != nil || !(value > 0) {
		return 0, fmt.Errorf("%q is not a size such as 512M or 8G", text)
	}
	return value * scale, nil
}

// Format writes a size to three digits.
func Format(bytes float64) string {
	unit := "B"
	for _, prefix := range prefixes {
		if bytes < 999.5 {
			break
		}
		bytes /= 1000
		unit = string(prefix) + "B"
	}
	return fmt.Sprintf("%.3g %s", bytes, unit)
}
