package cli

import "github.com/spf13/cobra"

func (a *app) backendsCommands() []*cobra.Command { return nil }
