// Command qwbench simulates quantum walks and uses them to match graphs.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/qwbench/qwbench/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first signal asks the command to wind up; a second one kills it.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
