package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis/export"
	"rmhd/internal/analysis/output"
	"rmhd/internal/analysis/reader"
)

func newExportCommand() *cobra.Command {
	var fields, cuts []string
	var out string
	cmd := &cobra.Command{
		Use:   "export FILE|DIR",
		Short: "Write fields, a slice or a line of a snapshot as CSV",
		Long: `Export writes a row for each cell, x fastest: its centre, then its values, at full
precision. By default that is every stored field in every cell of the last snapshot.
Of a refined run it lists the cells that no finer ones cover, with a column "level".

` + fieldsHelp,
		Example: `  rmhd export out/riemann-1 > profile.csv
  rmhd export out/blast/snap_00001.h5 --field rho,lorentz --slice y=0 --out line.csv`,
		Args: cobra.ExactArgs(1),
	}
	moment := addMomentFlags(cmd)
	addSelectionFlags(cmd, &fields, &cuts)
	cmd.Flags().StringVarP(&out, "out", "o", "", "write this `FILE` (default: standard output)")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := output.Check(out); err != nil {
			return analysisError(err)
		}
		snapshot, err := reader.Open(args[0], moment(), warnOnce(cmd))
		if err != nil {
			return analysisError(err)
		}
		defer func() { err = analysisError(errors.Join(err, snapshot.Close())) }()
		if err := reader.ChooseLevel(moment().Level, snapshot); err != nil {
			return err
		}
		snapshot.Progress = newMeter(cmd)
		table, err := export.NewTable(snapshot, fields, cuts)
		if err != nil {
			return err
		}
		if out == "" || out == "-" {
			return table.WriteCSV(cmd.OutOrStdout())
		}
		return exportToFile(cmd, table, out)
	}
	return cmd
}

func exportToFile(cmd *cobra.Command, table *export.Table, path string) error {
	if err := output.WriteFile(path, table.WriteCSV); err != nil {
		return err
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "wrote", path)
	return nil
}
