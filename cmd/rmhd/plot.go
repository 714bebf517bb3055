package main

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis"
	"rmhd/internal/exit"
	"rmhd/io/plot"
)

const fieldsHelp = `Fields are rho, v1, v2, v3, B1, B2, B3, p, lorentz, pmag, bmag (|B|), speed (|v|),
divb, entropy_production and limited; log_NAME is the log10 of any of them. Those
that a snapshot lacks are computed from the ones it holds.`

func newPlotCommand() *cobra.Command {
	var picture analysis.Picture
	var limits string
	cmd := &cobra.Command{
		Use:   "plot DIR|FILE...",
		Short: "Draw maps, schlieren images, profiles, histories and animations",
		Long: `Plot draws the last snapshot of a run: the log density in 2D, its middle slice in
3D, and in 1D all profiles, over the exact solution where there is one. Several runs
share one figure. It prints the path of the picture.

` + fieldsHelp,
		Example: `  rmhd plot out/orszag-tang
  rmhd plot out/shock-cloud --field log_rho,log_pmag --schlieren
  rmhd plot out/blast --field lorentz --slice y=0 --time 2
  rmhd plot es5 ec6 --history --field entropy --out entropy.pdf
  rmhd plot out/orszag-tang --gif`,
		Args: cobra.MinimumNArgs(1),
	}
	moment := addMomentFlags(cmd)
	addSelectionFlags(cmd, &picture.Fields, &picture.Cuts)
	flags := cmd.Flags()
	flags.StringVarP(&picture.Out, "out", "o", "", "write this `FILE`, which ends in .png, .svg, .pdf or .gif (default: a PNG in the run's folder)")
	flags.BoolVar(&picture.Schlieren, "schlieren", false, "show the size of the field's gradient")
	flags.BoolVar(&picture.History, "history", false, "draw history.csv against time; --field names its columns")
	flags.BoolVar(&picture.Animate, "gif", false, "animate all snapshots, with one range of colours")
	flags.Float64Var(&picture.FrameRate, "fps", 8, "frames a second in an animation")
	flags.StringVar(&limits, "range", "", "`LOW:HIGH` of the colour bar or the vertical axis; either may be left out")
	flags.StringVar(&picture.Colors, "colors", "", "colour `MAP`: "+strings.Join(plot.ColorNames(), ", "))
	flags.StringVar(&picture.Title, "title", "", "put `TEXT` above the figure")
	flags.StringArrayVar(&picture.Labels, "label", nil, "`NAME` of a run in the figure, once for each run (default: its path)")
	flags.BoolVar(&picture.NoExact, "no-exact", false, "leave the exact solution out")
	flags.IntVar(&picture.DPI, "dpi", 144, "resolution; at 144 a square map is 800 pixels wide")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if limits != "" {
			if picture.Range.Min, picture.Range.Max, err = analysis.ParseRange(limits); err != nil {
				return exit.BadInput(fmt.Errorf("--range %s: %w", limits, err))
			}
		}
		picture.Paths, picture.Moment, picture.Warn = args, moment(), warnOnce(cmd)
		path, err := picture.Save()
		if err != nil {
			return analysisError(err)
		}
		fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
		return nil
	}
	return cmd
}

// addMomentFlags returns a function that gives the flags' choice, once they are parsed.
func addMomentFlags(cmd *cobra.Command) func() analysis.Moment {
	flags := cmd.Flags()
	index := flags.Int("index", 0, "take snapshot `N` of a folder; -1 is the last, and the default")
	time := flags.Float64("time", 0, "take the snapshot of a folder that is nearest to time `T`")
	return func() (m analysis.Moment) {
		if flags.Changed("index") {
			m.Index = index
		}
		if flags.Changed("time") {
			m.Time = time
		}
		return m
	}
}

// addSelectionFlags adds --field, and --slice if there are cuts to take it.
func addSelectionFlags(cmd *cobra.Command, fields, cuts *[]string) {
	cmd.Flags().StringSliceVarP(fields, "field", "f", nil, "`NAMES` of the fields, with commas between them")
	if cuts != nil {
		cmd.Flags().StringSliceVar(cuts, "slice", nil, "`CUTS` to a plane, a line or a part: z=0.5, z for the middle, y=0,z=0, or x=0:1")
	}
}

// warnOnce prints each distinct warning one time, however many frames or rows raise it.
func warnOnce(cmd *cobra.Command) analysis.Warn {
	said := map[string]bool{}
	return func(message string) {
		if !said[message] {
			said[message] = true
			fmt.Fprintln(cmd.ErrOrStderr(), "rmhd: warning:", message)
		}
	}
}

// analysisError blames the files and flags that the user named, unless writing broke off.
func analysisError(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && (failure.Op == "write" || failure.Op == "close") {
		return err
	}
	return exit.BadInput(err)
}
