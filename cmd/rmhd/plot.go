package main

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis"
	"rmhd/internal/platform/exit"
	"rmhd/io/plot"
)

const fieldsHelp = `Fields are rho, v1, v2, v3, B1, B2, B3, p, lorentz, pmag, bmag (|B|), speed (|v|),
temperature, beta, sigma, sigma_cold, mach, current (|curl B|), current1..3, vorticity,
vorticity1..3, divb, entropy_production, limited, the tracers, and any other dataset of
the snapshot. Those that it lacks are computed from the ones it holds. A formula of
these, of the coordinates, t and the run's parameters is a field too, as in "p/rho".
log_NAME and "log_(FORMULA)" give the log10.`

func newPlotCommand() *cobra.Command {
	var picture analysis.Picture
	var fit string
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
  rmhd plot out/orszag-tang --field "p/rho,current3" --lines B
  rmhd plot out/kelvin-helmholtz --history --field energy_field --fit 1:3
  rmhd plot es5 ec6 --history --field entropy --out entropy.pdf
  rmhd plot out/jet-axisymmetric --field log_rho,jet --mirror
  rmhd plot out/orszag-tang --gif`,
		Args: cobra.MinimumNArgs(1),
	}
	addSelectionFlags(cmd, &picture.Fields, &picture.Cuts)
	flags := cmd.Flags()
	flags.StringVarP(&picture.Out, "out", "o", "", "write this `FILE`, which ends in .png, .svg, .pdf or .gif (default: a PNG in the run's folder)")
	flags.BoolVar(&picture.Schlieren, "schlieren", false, "show the size of the field's gradient")
	flags.BoolVar(&picture.History, "history", false, "draw history.csv against time; --field names its columns")
	flags.BoolVar(&picture.Animate, "gif", false, "animate all snapshots, with one range of colours")
	flags.Float64Var(&picture.FrameRate, "fps", 8, "frames a second in an animation")
	flags.StringVar(&picture.Lines, "lines", "", "draw the lines of a `VECTOR` over each map: B or v")
	flags.StringVar(&fit, "fit", "", "fit exp(rate t) to the history's columns between the times `T0:T1`, and print the rates")
	addMirrorFlag(cmd, &picture, "", "add the mirror half in the axis and in any plane of symmetry; --mirror=axis or --mirror=equator takes one `KIND`")
	addColorsFlag(cmd, &picture)
	addLabelFlag(cmd, &picture)
	flags.BoolVar(&picture.NoExact, "no-exact", false, "leave the exact solution out")
	runPicture(cmd, &picture, func() (path string, err error) {
		if cmd.Flags().Changed("fit") {
			picture.Fit = new(plot.Range)
			if picture.Fit.Min, picture.Fit.Max, err = analysis.ParseRange(fit); err != nil {
				return "", fmt.Errorf("--fit %s: %w", fit, err)
			}
		}
		picture.Report = func(line string) { fmt.Fprintln(cmd.OutOrStdout(), line) }
		return picture.Save()
	})
	return cmd
}

// runPicture gives a command the flags that all pictures share, and has it call
// save. That returns the path of the file, or "" if it wrote to standard output.
func runPicture(cmd *cobra.Command, picture *analysis.Picture, save func() (string, error)) {
	moment, flags := addMomentFlags(cmd), cmd.Flags()
	var limits string
	flags.StringVar(&limits, "range", "", "`LOW:HIGH` of the colour bar or the vertical axis; either may be left out")
	flags.StringVar(&picture.Title, "title", "", "put `TEXT` above the figure")
	flags.IntVar(&picture.DPI, "dpi", 144, "resolution; at 144 a square map is 800 pixels wide")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if limits != "" {
			if picture.Range.Min, picture.Range.Max, err = analysis.ParseRange(limits); err != nil {
				return exit.BadInput(fmt.Errorf("--range %s: %w", limits, err))
			}
		}
		picture.Paths, picture.Moment, picture.Warn = args, moment(), warnOnce(cmd)
		path, err := save()
		if err == nil && path != "" {
			fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
		}
		return analysisError(err)
	}
}

func addColorsFlag(cmd *cobra.Command, picture *analysis.Picture) {
	cmd.Flags().StringVar(&picture.Colors, "colors", "", "colour `MAP`: "+strings.Join(plot.ColorNames(), ", "))
}

func addMirrorFlag(cmd *cobra.Command, picture *analysis.Picture, otherwise, usage string) {
	cmd.Flags().StringVar(&picture.Mirror, "mirror", otherwise, usage)
	cmd.Flags().Lookup("mirror").NoOptDefVal = "all"
}

func addLabelFlag(cmd *cobra.Command, picture *analysis.Picture) {
	cmd.Flags().StringArrayVar(&picture.Labels, "label", nil, "`NAME` of a run in the figure, once for each run (default: its path)")
}

// addMomentFlags returns a function that gives the flags' choice, once they are parsed.
func addMomentFlags(cmd *cobra.Command) func() analysis.Moment {
	flags := cmd.Flags()
	index := flags.Int("index", 0, "take snapshot `N` of a folder; -1 is the last, and the default")
	time := flags.Float64("time", 0, "take the snapshot of a folder that is nearest to time `T`")
	series := flags.String("series", "", "take the files of the run's view `NAME`, as NAME_00000.h5, in place of its snapshots")
	return func() (m analysis.Moment) {
		m.Series = *series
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
	cmd.Flags().StringSliceVarP(fields, "field", "f", nil, "`NAMES` or formulas of the fields, with commas between them")
	cmd.PreRun = func(*cobra.Command, []string) { *fields = joinFormulas(*fields) }
	if cuts != nil {
		cmd.Flags().StringSliceVar(cuts, "slice", nil, "`CUTS` to a plane, a line or a part: z=0.5, z for the middle, y=0,z=0, or x=0:1; on a curved mesh also r and theta")
	}
}

// joinFormulas mends what was split at the commas of a function's arguments. It
// also mends 0,5, which is then refused for its decimal comma.
func joinFormulas(pieces []string) (fields []string) {
	isDigits := regexp.MustCompile(`^\d+$`).MatchString
	for _, piece := range pieces {
		last := len(fields) - 1
		if last >= 0 && (strings.Count(fields[last], "(") > strings.Count(fields[last], ")") || isDigits(fields[last]) || isDigits(piece)) {
			fields[last] += "," + piece
		} else {
			fields = append(fields, piece)
		}
	}
	return fields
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
