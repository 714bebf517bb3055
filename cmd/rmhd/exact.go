package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis/output"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/vector"
	"rmhd/internal/verify/exact"
	"rmhd/io/casefile"
	"rmhd/physics/riemann"
)

func newExactCommand() *cobra.Command {
	var out string
	var centers bool
	cmd := &cobra.Command{
		Use:   "exact CASE [KEY=VALUE ...]",
		Short: "Write the exact solution of a 1D Riemann problem as CSV",
		Long: `Write the exact solution of a 1D case at time.end, with the columns
x,rho,v1,v2,v3,B1,B2,B3,p. The two states and the position of the jump are read
from [initial]; a case with [exact] is sampled instead.

The rows are the cell centres, both sides of each jump (where x repeats), and
enough points in each rarefaction to interpolate linearly. The list of waves
goes to standard error. The status is 1 if no regular solution is found.`,
		Example: `  rmhd exact riemann-1 --out riemann-1.csv
  rmhd exact tube.toml time.end=0.2 mesh.cells=[400] --centers`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := cmp.Or(vector.CheckAsked(), output.Check(out)); err != nil {
				return exit.BadInput(err)
			}
			c, err := loadForAnyScheme(args[0], args[1:])
			if err != nil {
				return exit.BadInput(err)
			}
			points, err := exactProfile(c, centers, cmd.ErrOrStderr())
			if errors.Is(err, riemann.ErrNotRiemann) {
				err = exit.BadInput(err)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			_, err = output.Write(cmp.Or(out, "-"), cmd.OutOrStdout(), func(w io.Writer) error { return exact.WriteCSV(w, points) })
			return exit.BadInput(err)
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "write to this `FILE` instead of standard output")
	cmd.Flags().BoolVar(&centers, "centers", false, "write the cell centres only, one row for each cell of a snapshot")
	return cmd
}

// loadForAnyScheme also takes a gas or a mesh that the case's scheme would refuse, since no scheme will run.
func loadForAnyScheme(source string, overrides []string) (*casefile.Case, error) {
	data, err := casefile.Read(source)
	if err != nil {
		return nil, err
	}
	c, err := casefile.Parse(data, source, overrides)
	if err != nil {
		if other, refusal := casefile.Parse(data, source, slices.Concat([]string{"scheme=auto"}, overrides)); refusal == nil {
			return other, nil
		}
	}
	return c, err
}

func exactProfile(c *casefile.Case, centers bool, log io.Writer) ([]riemann.Point, error) {
	if c.Exact != nil {
		return exact.Sample(c.Problem.Mesh, c.Exact, c.End)
	}
	if c.Seed.File != "" {
		return nil, fmt.Errorf("%w: the initial data come from a file", riemann.ErrNotRiemann)
	}
	line, err := exact.SolveLine(c.Problem)
	if err == nil {
		err = line.Holds(c.End)
	}
	if err != nil {
		return nil, err
	}
	fmt.Fprintf(log, "Jump at %g, solution at t = %g:\n%v", line.Origin, c.End, line.Solution)
	if centers {
		return exact.Sample(c.Problem.Mesh, line.State, c.End)
	}
	return line.Profile(c.End), nil
}
