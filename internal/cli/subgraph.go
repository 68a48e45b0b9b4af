package cli

import "github.com/spf13/cobra"

func (a *app) subgraphCommands() []*cobra.Command { return nil }
