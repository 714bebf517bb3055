package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"rmhd/internal/exit"
	"rmhd/internal/machine"
	"rmhd/internal/verify"
)

func newVerifyCommand() *cobra.Command {
	var options verify.Options
	cmd := &cobra.Command{
		Use:   "verify",
		Short: "Run the paper's tests on this machine, and compare with its results",
		Long: `Run the tests of Wu and Shu's paper with the real solver, and print each result
beside the paper's with pass or FAIL. The status is 1 if any fails.

It needs no launcher, and uses all cores.`,
		Example: `  rmhd verify
  rmhd verify --full --out figures`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := machine.NodeMemory().Require("verify", verify.Bytes()); err != nil {
				return err
			}
			if err := machine.CheckVector(); err != nil {
				return exit.BadInput(err)
			}
			if options.Out != "" {
				if err := prepareFigureFolder(options.Out); err != nil {
					return exit.BadInput(fmt.Errorf("cannot write figures: %w", err))
				}
				defer fmt.Fprintln(cmd.OutOrStdout(), "The figures are in", options.Out)
			}
			options.Vector = machine.Vector()
			return verify.Run(cmd.OutOrStdout(), options)
		},
	}
	cmd.Flags().BoolVar(&options.Full, "full", false, "add Roe dissipation, more schemes in 2D and 3D, and finer 2D grids (minutes)")
	cmd.Flags().StringVarP(&options.Out, "out", "o", "", "draw the paper's figures in this `DIR`")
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
