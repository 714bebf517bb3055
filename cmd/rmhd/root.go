package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"rmhd/halo/mpi"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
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
		newRunCommand(),
		newCasesCommand(),
		newCheckCommand(),
		newVerifyCommand(),
		newExactCommand(),
		newConvergeCommand(),
		newPlotCommand(),
		newExportCommand(),
		newDiffCommand(),
		newSpectrumCommand(),
		newImageCommand(),
		newBenchCommand(),
		newJobCommand(),
		newScalingCommand(),
		newVersionCommand(),
	)
	return root
}

// addStandardCommands gives cobra's own commands an example, as all others have.
func addStandardCommands(root *cobra.Command) {
	examples := map[string]string{
		"help":       "rmhd help run",
		"completion": "source <(rmhd completion bash)",
		"bash":       "source <(rmhd completion bash)",
		"zsh":        "source <(rmhd completion zsh)",
		"fish":       "rmhd completion fish | source",
		"powershell": "rmhd completion powershell | Out-String | Invoke-Expression",
	}
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		for _, c := range append([]*cobra.Command{cmd}, cmd.Commands()...) {
			if example, standard := examples[c.Name()]; standard {
				c.Example = "  " + example
			}
		}
	}
}

// execute runs the command line and returns the exit status.
func execute(args []string) int {
	machine.LimitHeap()
	out := &watchedOutput{to: os.Stdout}
	root := newRootCommand()
	root.SetOut(out)
	addStandardCommands(root) // only now, since they keep the writer that they find
	root.SetArgs(args)
	parsed := false
	watch(root, &parsed)
	cmd, err := root.ExecuteC()
	if err != nil && !parsed {
		err = usageError(cmd, err)
	}
	return exit.Status(out.conclude(report(err)))
}

// watch sets *parsed when a command starts its work: any earlier error is one of usage.
func watch(cmd *cobra.Command, parsed *bool) {
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			*parsed = true
			return work(cmd, args)
		}
	} else if cmd.HasParent() && !cmd.Runnable() {
		// Left alone, a group answers an unknown subcommand with help and status 0.
		cmd.Args = cobra.NoArgs
		cmd.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}
	for _, child := range cmd.Commands() {
		watch(child, parsed)
	}
}

func usageError(cmd *cobra.Command, cause error) error {
	err := exit.BadInput(fmt.Errorf("%s\nSee '%s --help'.", strings.TrimSpace(cause.Error()), cmd.CommandPath())) //nolint:revive,staticcheck // It ends with a sentence for the user.
	if launchedAsRank() {
		// The ranks must meet: a launcher ends rank 0 unheard once another has failed.
		return withMPI(func(*mpi.World) error { return err })
	}
	return err
}

// report prints err, once however often it is passed.
func report(err error) error {
	if err != nil && !exit.IsSilent(err) {
		fmt.Fprintln(os.Stderr, "rmhd:", err)
	}
	return exit.Silent(err)
}
