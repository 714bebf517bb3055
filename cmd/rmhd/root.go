package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"rmhd/internal/exit"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "rmhd",
		Short: "Special-relativistic MHD with entropy-stable finite differences",
		Example: `  rmhd cases
  rmhd run orszag-tang mesh.cells=[128,128]
  rmhd plot out/orszag-tang`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
	// One command a line.
	)
	return root
}

// execute runs the command line and returns the exit status.
func execute(args []string) int {
	root := newRootCommand()
	root.SetArgs(args)
	_, err := root.ExecuteC()
	if err != nil && !exit.IsSilent(err) {
		fmt.Fprintln(os.Stderr, "rmhd:", err)
	}
	return exit.Status(err)
}
