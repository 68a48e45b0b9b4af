package cli

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// wantArgs checks the number of arguments, and says what they should be.
func wantArgs(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s, and got %d arguments (see %s --help)", cmd.Name(), what, len(args), cmd.CommandPath())
		}
		return nil
	}
}

func atLeastOne(flag string, value int) error {
	if value < 1 {
		return fmt.Errorf("--%s is %d: it must be at least 1", flag, value)
	}
	return nil
}

// numbers is a flag for a list of positive numbers and ranges, as in "1,2,8",
// "1:8" or "10:100:10". A range includes its end, and may be written "1-8".
type numbers []int

const mostNumbers = 10000

func (n *numbers) Set(text string) error {
	*n = nil
	for item := range strings.SplitSeq(text, ",") {
		parts := strings.Split(strings.NewReplacer("..", ":", "-", ":", " ", "").Replace(item), ":")
		values := []int{0, 0, 1} // first, last, step
		for i, part := range parts {
			value, err := strconv.Atoi(part)
			if err != nil || value < 1 || i >= len(values) || i == 1 && value < values[0] {
				return fmt.Errorf("%q is not a positive number, or a range such as 1:8 or 10:100:10", item)
			}
			values[i] = value
		}
		first, last, step := values[0], max(values[0], values[1]), values[2]
		if (last-first)/step+len(*n) >= mostNumbers {
			return fmt.Errorf("that is more than %d values", mostNumbers)
		}
		for i := range (last-first)/step + 1 {
			if value := first + i*step; !slices.Contains(*n, value) {
				*n = append(*n, value)
			}
		}
	}
	return nil
}

func (n *numbers) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]int(*n)), "[]"), " ", ",")
}

func (*numbers) Type() string { return "list" }

// words is a flag for a list of names with commas between, which may be repeated.
type words struct {
	list  []string
	given bool
}

func (w *words) Set(text string) error {
	if !w.given {
		w.list, w.given = nil, true
	}
	for word := range strings.SplitSeq(text, ",") {
		if word = strings.ToLower(strings.TrimSpace(word)); !slices.Contains(w.list, word) {
			w.list = append(w.list, word)
		}
	}
	return nil
}

func (w *words) String() string { return strings.Join(w.list, ",") }

func (*words) Type() string { return "list" }
