package cli

import "github.com/spf13/cobra"

func (a *app) walkCommands() []*cobra.Command { return nil }
