// Package cli is the qwbench command line. Each command has a file, and only
// parses, calls and prints.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/spf13/cobra"
)

// Exit statuses.
const (
	statusOK            = 0
	statusNotIsomorphic = 1
	statusError         = 2
	statusUndecided     = 3
)

// app is one run of the program: its streams and the flags of every command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	noted          sync.Map // the lines written to stderr

	backend backendFlags
	threads int // at least 1 once a command runs
	seed    uint64
	timeout time.Duration
	json    bool

	status int // the exit status if the command returns no error

	rehearsal *rehearsal // set if the command is to stop once it has its run folder
}

// Run executes a command line and returns the exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	root := a.newRootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	err := errors.Join(root.ExecuteContext(ctx), a.backend.close())
	if err != nil {
		a.notef("%s", a.explain(err))
		return statusError
	}
	return a.status
}

// explain words an error for the user.
func (a *app) explain(err error) string {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Sprintf("time ran out after --timeout %v", a.timeout)
	case errors.Is(err, context.Canceled):
		return "interrupted"
	}
	return err.Error()
}

func (a *app) newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "qwbench",
		Short: "Simulate quantum walks and use them to match graphs",
		Long: `qwbench simulates quantum walks and uses them to match graphs.

A GRAPH is a file, - for standard input, or a family such as cycle:101,
torus:100x100, hypercube:10, paley:29 or regular:100,3.`,
		SilenceErrors:     true,
		SilenceUsage:      true,
		PersistentPreRunE: a.applyCommonFlags,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w (see %s --help)", err, cmd.CommandPath())
	})

	flags := root.PersistentFlags()
	a.backend.register(flags)
	flags.IntVar(&a.threads, "threads", 0, "threads to use (default: all cores)")
	flags.Uint64Var(&a.seed, "seed", 1, "seed for shuffles, random graphs and exact probes")
	flags.Var((*duration)(&a.timeout), "timeout", "stop after this long, such as 30s or 2h")
	flags.BoolVar(&a.json, "json", false, "print the result as JSON")

	root.AddCommand(a.newMatchCommand(), a.newSweepCommand(), a.newReportCommand(), a.newSubmitCommand(), a.newVersionCommand())
	for _, commands := range [][]*cobra.Command{a.walkCommands(), a.distinguishCommands(), a.subgraphCommands(), a.fileCommands(), a.backendsCommands()} {
		root.AddCommand(commands...)
	}
	return root
}

func (a *app) applyCommonFlags(cmd *cobra.Command, _ []string) error {
	const mostThreads = 4096
	if a.threads < 0 || a.threads > mostThreads {
		return fmt.Errorf("--threads is %d: give a number up to %d, or 0 for all cores", a.threads, mostThreads)
	}
	if a.threads == 0 {
		a.threads = runtime.GOMAXPROCS(0)
	}
	if a.timeout > 0 {
		ctx, cancel := context.WithTimeout(cmd.Context(), a.timeout)
		context.AfterFunc(cmd.Context(), cancel)
		cmd.SetContext(ctx)
	}
	return nil
}
