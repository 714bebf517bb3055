package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/analysis/converge"
	"rmhd/internal/analysis/output"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/run"
)

func newConvergeCommand() *cobra.Command {
	var s converge.Study
	var out string
	cmd := &cobra.Command{
		Use:   "converge CASE [KEY=VALUE ...] --cells N,N,...",
		Short: "Run a case on several meshes, and give its errors and orders",
		Long: `Converge runs a case on each mesh, and measures its errors at time.end: against
[exact], the exact solution of a shock tube, or else the finest run. It prints the
mean (l1), the root mean square (l2) and the largest (max) error of each field, and
the order at which each falls. The runs' own reports go to standard error.`,
		Example: `  rmhd converge alfven scheme.name=EC6 --cells 8,16,32,64,128,256 --field v2
  rmhd converge riemann-1 --cells 100,200,400 --out errors.png
  mpirun -n 8 rmhd converge orszag-tang time.end=0.2 --cells 64,128,256,512 --keep study`,
		Args: func(cmd *cobra.Command, args []string) error {
			return errors.Join(needsCase(cmd, args), checkRunFlags(s.Options))
		},
		ValidArgsFunction: completeCase,
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Source, s.Overrides, s.Signals = args[0], args[1:], run.CatchSignals()
			s.Stdout, s.Stderr = cmd.ErrOrStderr(), cmd.ErrOrStderr()
			return withMPI(func(world *mpi.World) error {
				format, err := output.Format(out, ".csv")
				if err := halo.Agree(world, err); err != nil {
					return exit.BadInput(err)
				}
				s.Node = machine.Node(world.Node())
				result, err := s.Run(world)
				if err != nil {
					return err
				}
				if world.Rank() == 0 {
					err = reportStudy(cmd, result, out, format)
				}
				return halo.Agree(world, err)
			})
		},
	}
	addSelectionFlags(cmd, &s.Fields, nil)
	flags := cmd.Flags()
	flags.IntSliceVar(&s.Cells, "cells", nil, "the `COUNTS` of cells along x, as in 32,64,128; other directions keep their ratio")
	flags.StringVarP(&out, "out", "o", "", "also write this `FILE`, which ends in .csv, .png, .svg or .pdf; - prints CSV alone")
	flags.StringVar(&s.Dir, "keep", "", "keep the runs in `DIR`, each in a folder named after its cells (default: remove them)")
	flags.IntVar(&s.Threads, "threads", 0, "use `N` threads in each rank (default: the rank's share of the CPUs)")
	return cmd
}

// reportStudy prints the table first, so that a file that cannot be written does not cost the runs.
func reportStudy(cmd *cobra.Command, result converge.Result, out, format string) error {
	if out == "-" {
		return result.WriteCSV(cmd.OutOrStdout())
	}
	err := result.WriteTable(cmd.OutOrStdout())
	switch {
	case err != nil || out == "":
		return err
	case format == ".csv":
		err = output.WriteFile(out, result.WriteCSV)
	default:
		err = result.Figure().Save(out)
	}
	if err == nil {
		fmt.Fprintln(cmd.OutOrStdout(), "wrote", out)
	}
	return err
}
