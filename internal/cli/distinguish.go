package cli

import "github.com/spf13/cobra"

func (a *app) distinguishCommands() []*cobra.Command { return nil }
