package experiment

import (
	"bufio"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/qwbench/qwbench/internal/await"
	"github.com/qwbench/qwbench/iso"
)

// Expect sets the truth of the pairs: a word for all of them, or a file.
func (p *Plan) Expect(ctx context.Context, expect string) error {
	if truth, ok := parseTruth(expect); ok {
		p.truth = func(int) (iso.Verdict, error) { return truth, nil }
		return nil
	}
	truths, err := await.Call(ctx, func() ([]iso.Verdict, error) { return readTruths(expect) })
	if err != nil {
		return err
	}
	mismatch := fmt.Errorf("%s has %d lines of truth, and needs one for each pair", expect, len(truths))
	// What the file says counts, and not where it is. A pipe could not be read again.
	p.truthHash = fmt.Sprintf("sha256:%x", sha256.Sum256(fmt.Append(nil, truths)))
	p.truth = func(item int) (iso.Verdict, error) {
		if item >= len(truths) {
			return iso.Undecided, mismatch
		}
		return truths[item], nil
	}
	total, err := p.Total(ctx, math.MaxInt)
	if err == nil && total >= 0 && total != len(truths) {
		err = fmt.Errorf("%w: there are %d", mismatch, total)
	}
	return err
}

// parseTruth reads a word such as "isomorphic", "not-isomorphic", "yes" or "0".
func parseTruth(word string) (truth iso.Verdict, ok bool) {
	switch strings.ToLower(strings.ReplaceAll(word, "_", "-")) {
	case "isomorphic", "iso", "yes", "true", "1":
		return iso.Isomorphic, true
	case "not-isomorphic", "non-isomorphic", "nonisomorphic", "no", "false", "0":
		return iso.NotIsomorphic, true
	}
	return iso.Undecided, false
}

// readTruths reads a file with one such word for each pair, a line each. It
// skips blank lines and comments.
func readTruths(path string) (truths []iso.Verdict, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("--expect takes isomorphic, not-isomorphic or a file: %w", err)
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	for number := 1; lines.Scan(); number++ {
		word, _, _ := strings.Cut(lines.Text(), "#")
		if word = strings.TrimSpace(word); word == "" {
			continue
		}
		truth, ok := parseTruth(word)
		if !ok {
			return nil, fmt.Errorf("%s:%d: %q is no truth: write isomorphic or not-isomorphic, alone on its line", path, number, word)
		}
		truths = append(truths, truth)
	}
	return truths, lines.Err()
}
