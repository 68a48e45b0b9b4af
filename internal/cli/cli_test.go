package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// outcome is what a run of the program left behind.
type outcome struct {
	status         int
	stdout, stderr string
}

// run executes a command line in process, with the given standard input.
func run(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := Run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// decode checks the exit status and reads standard output as JSON.
func decode[T any](t *testing.T, o outcome, status int) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(o.stdout), &value); err != nil || o.status != status {
		t.Fatalf("want JSON and status %d, got %+v (%v)", status, o, err)
	}
	return value
}

// wantError checks for status 2 and a message with each of the given parts.
func wantError(t *testing.T, o outcome, parts ...string) {
	t.Helper()
	if o.status != statusError {
		t.Errorf("want status 2, got %+v", o)
	}
	for _, part := range parts {
		if !strings.Contains(o.stderr, part) {
			t.Errorf("message %q lacks %q", o.stderr, part)
		}
	}
}

// writeFile puts a file in a temporary folder and returns its path.
func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
