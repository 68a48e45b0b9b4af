package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// notef writes a line to standard error, unless it has written that line
// before, as it would for a file that is read twice.
func (a *app) notef(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	if _, repeated := a.noted.LoadOrStore(line, true); !repeated {
		// There is nowhere left to report a failure to write there.
		_, _ = fmt.Fprintln(a.stderr, "qwbench:", line)
	}
}

// printJSON writes a value to standard output, on one line.
func (a *app) printJSON(value any) error { return writeJSON(a.stdout, value) }

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progress is a bar on standard error. The nil progress shows nothing.
type progress struct{ bar *progressbar.ProgressBar }

// newProgress starts a bar if standard error is a terminal. A negative total
// means that it is not known.
func (a *app) newProgress(total int, unit string) *progress {
	if !isTerminal(a.stderr) || total == 0 {
		return nil
	}
	return &progress{progressbar.NewOptions(total,
		progressbar.OptionSetWriter(a.stderr),
		progressbar.OptionSetDescription(unit),
		progressbar.OptionShowCount(),
		progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionClearOnFinish())}
}

// add counts finished units. A bar that cannot be drawn is no reason to stop.
func (p *progress) add(units int) {
	if p != nil {
		_ = p.bar.Add(units)
	}
}

// finish removes the bar.
func (p *progress) finish() {
	if p != nil {
		_ = p.bar.Finish()
	}
}
