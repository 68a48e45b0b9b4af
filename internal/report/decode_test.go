package report

import (
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/qwbench/qwbench/internal/testkit"
	"github.com/qwbench/qwbench/iso"
	"github.com/qwbench/qwbench/sweep"
)

// Whatever line the quick decoder takes, whole or damaged, encoding/json must
// read as the same record.
func TestBothDecodersAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	agree := func(line []byte) bool {
		var quick, plain sweep.Record
		taken := decodeAsWritten(line, &quick)
		if err := decodeJSON(line, &plain); taken && (err != nil || !reflect.DeepEqual(quick, plain)) {
			t.Fatalf("%s gives %+v, but by encoding/json %+v (%v)", line, quick, plain, err)
		}
		return taken
	}
	for trial := range 300 {
		r := sweep.Record{
			Group: []string{"grüß", "regular:8,3", `a"b\c`}[trial%3], Pair: rng.IntN(1e9), Method: "isomarking/marks=2", Vertices: rng.IntN(12), Edges: trial,
			Regular: trial%2 == 0, Verdict: iso.Verdict(rng.IntN(3)), Proven: trial%5 == 0, Truth: iso.Verdict(rng.IntN(3)), Reason: "0–2 (edge)",
			Seconds: rng.ExpFloat64() / 1e6, Failure: []sweep.Failure{"", sweep.Panicked}[rng.IntN(2)], Mapping: [][]int{nil, {}, {0}, rng.Perm(12)}[trial%4],
		}
		line := append(testkit.Must(json.Marshal(r)), '\n')
		if agree(line) != (trial%3 != 2) {
			t.Fatalf("the quick decoder takes just the lines without escapes, and not so %s", line)
		}
		for range 40 {
			const damage = "\x00\xff\"\\,019-.e]} "
			at := rng.IntN(len(line))
			agree(slices.Concat(line[:at], []byte{damage[rng.IntN(len(damage))]}[:rng.IntN(2)], line[at+rng.IntN(2):]))
		}
	}
}
