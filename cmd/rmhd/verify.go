package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/platform/vector"
	"rmhd/internal/verify"
)

func newVerifyCommand() *cobra.Command {
	var options verify.Options
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Test the schemes on this machine, against exact solutions and the paper",
		Long: `Run the tests of Wu and Shu's paper, and then those of CT5, with the real solver.
Each result is printed beside what is required, with pass or FAIL. The status
is 1 if any fails.

It needs no launcher, and uses all cores.`,
		Example: `  rmhd verify
  rmhd verify --only ct5
  rmhd verify --full --out figures`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := options.Validate(); err != nil {
				return exit.BadInput(fmt.Errorf("--only: %w", err))
			}
			if err := machine.NodeMemory().Require("verify", verify.Bytes()); err != nil {
				return err
			}
			if err := vector.CheckAsked(); err != nil {
				return exit.BadInput(err)
			}
			if options.Out != "" {
				if err := prepareFigureFolder(options.Out); err != nil {
					return exit.BadInput(fmt.Errorf("cannot write figures: %w", err))
				}
				defer fmt.Fprintln(cmd.OutOrStdout(), "The figures are in", options.Out)
			}
			options.Vector = vector.Asked()
			return verify.Run(cmd.OutOrStdout(), options)
		},
	}
	cmd.Flags().BoolVar(&options.Full, "full", false, "add Roe dissipation, more schemes in 2D and 3D, more blasts, and finer 2D grids (minutes)")
	cmd.Flags().StringVar(&options.Only, "only", "", "run only this `GROUP` of checks: ct5 or paper")
	cmd.Flags().StringVarP(&options.Out, "out", "o", "", "draw the figures in this `DIR`")
	return cmd
}

// prepareFigureFolder finds an unwritable folder before minutes are spent.
func prepareFigureFolder(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	probe, err := os.CreateTemp(dir, ".probe")
	if err != nil {
		return err
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}
