package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"rmhd/decomp"
	"rmhd/decomp/place"
	"rmhd/internal/analysis/diff"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/progress"
)

type diffOptions struct {
	fields    []string
	tolerance float64
	norm      string
	relative  bool
}

func newDiffCommand() *cobra.Command {
	var o diffOptions
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Measure the difference between two snapshots",
		Long: `Diff prints, for each field, the mean (l1), the root mean square (l2) and the largest
(max) of |A - B|; means are over the volume. A and B are snapshots, or folders of runs.
If one mesh is a whole multiple of the other, or either is stretched, the finer is
interpolated to the cell centres of the coarser. With a refined run that holds at each
place; --level takes one level's mesh instead.

The exit status is 0 if every field is within the tolerance, 1 if not, and 2 if the
two cannot be compared.`,
		Example: `  rmhd diff serial parallel
  rmhd diff n128/snap_00001.h5 n256/snap_00001.h5 --field rho --norm l1 --tolerance 1e-6`,
		Args: cobra.ExactArgs(2),
	}
	moment := addMomentFlags(cmd)
	addSelectionFlags(cmd, &o.fields, nil)
	cmd.Flags().Float64Var(&o.tolerance, "tolerance", 0, "the largest `DIFFERENCE` that counts as the same")
	cmd.Flags().StringVar(&o.norm, "norm", "max", "the `NORM` that is held to the tolerance: l1, l2 or max")
	cmd.Flags().BoolVar(&o.relative, "relative", false, "divide the norms by the field's largest size")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		// Status 1 means "different" here, so every failure is status 2.
		comparison, err := o.compare(args, moment(), warnOnce(cmd), newMeter(cmd))
		if err != nil {
			return exit.BadInput(err)
		}
		differing, err := o.report(cmd.OutOrStdout(), comparison)
		if err == nil && len(differing) > 0 {
			return exit.Silent(errors.New("the snapshots differ"))
		}
		return exit.BadInput(err)
	}
	return cmd
}

// judged returns the norm that is held to the tolerance.
func (o diffOptions) judged(d diff.Difference) (norm float64, known bool) {
	norm, known = map[string]float64{"l1": d.L1, "l2": d.L2, "max": d.Max}[strings.ToLower(o.norm)]
	return norm, known
}

func (o diffOptions) compare(paths []string, m reader.Moment, warn reader.Warn, meter progress.Meter) (c diff.Comparison, err error) {
	if _, known := o.judged(diff.Difference{}); !known {
		return c, fmt.Errorf("--norm %s: choose from l1, l2, max", o.norm)
	}
	if !(o.tolerance >= 0) {
		return c, fmt.Errorf("--tolerance %g: it must be zero or more", o.tolerance)
	}
	var pair [2]*reader.Snapshot
	for i, path := range paths {
		if pair[i], err = reader.Open(path, m, warn); err != nil {
			return c, err
		}
		defer func() { err = errors.Join(err, pair[i].Close()) }()
	}
	if err := reader.ChooseLevel(m.Level, pair[:]...); err != nil {
		return c, err
	}
	pair[0].Progress = meter
	return diff.Compare(pair[0], pair[1], o.fields)
}

func (o diffOptions) report(w io.Writer, c diff.Comparison) (differing []string, err error) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "field\tl1\tl2\tmax\tat")
	for _, d := range c.Fields {
		if o.relative {
			d = d.Relative()
		}
		fmt.Fprintf(table, "%s\t%.6e\t%.6e\t%.6e\t%s\n", d.Field, d.L1, d.L2, d.Max, worstCell(d, c.Mesh))
		if norm, _ := o.judged(d); !(norm <= o.tolerance) {
			differing = append(differing, d.Field)
		}
	}
	switch {
	case len(differing) > 0:
		fmt.Fprintf(table, "different: %s is above %g in %s\n", o.norm, o.tolerance, strings.Join(differing, ", "))
	case o.tolerance > 0:
		fmt.Fprintf(table, "same: %s is within %g in every field\n", o.norm, o.tolerance)
	default:
		fmt.Fprintln(table, "same")
	}
	return differing, table.Flush()
}

func worstCell(d diff.Difference, mesh decomp.Mesh) string {
	if d.Max == 0 {
		return "-"
	}
	var parts []string
	for axis, coordinate := range d.At {
		if mesh.Active(axis) {
			parts = append(parts, fmt.Sprintf("%s=%.6g", place.Coordinate(mesh.Geometry, axis), coordinate))
		}
	}
	return strings.Join(parts, ",")
}
