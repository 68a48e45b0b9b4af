package sweep_test

import (
	"strings"
	"testing"

	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/isomarking"
	"github.com/qwbench/qwbench/sweep"
)

func TestRunRefusesBadArguments(t *testing.T) {
	var summary sweep.Summary
	one, options := []iso.Method{isomarking.Method{}}, sweep.Options{}
	for part, err := range map[string]error{
		"its pairs":   sweep.Run(t.Context(), nil, one, options, summary.Add),
		"emit":        sweep.Run(t.Context(), sweep.All(), one, options, nil),
		"nil":         sweep.Run(t.Context(), sweep.All(), []iso.Method{nil}, options, summary.Add),
		"sweep.Named": sweep.Run(t.Context(), sweep.All(), append(one, isomarking.Method{Marks: 2}), options, summary.Add),
		"no function": sweep.Run(t.Context(), sweep.All(sweep.Group{Pairs: 1}), one, options, summary.Add),
	} {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}
