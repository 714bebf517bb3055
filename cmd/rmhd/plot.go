package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis/picture"
	"rmhd/internal/analysis/plot"
)

const fieldsHelp = `Fields are rho, v1, v2, v3, B1, B2, B3, p, lorentz, pmag, bmag (|B|), speed (|v|),
temperature, beta, sigma, sigma_cold, mach, current (|curl B|), current1..3, vorticity,
vorticity1..3, divb, entropy_production, limited, level, the tracers, and any other
dataset of the snapshot. Those that it lacks are computed from the ones it holds. A formula
of these, of the coordinates, t and the run's parameters is a field too, as in "p/rho".
log_NAME and "log_(FORMULA)" give the log10.`

func newPlotCommand() *cobra.Command {
	var p plot.Picture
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
  rmhd plot out/refined-blast --outline
  rmhd plot out/orszag-tang --gif`,
		Args: cobra.MinimumNArgs(1),
	}
	addSelectionFlags(cmd, &p.Fields, &p.Cuts)
	flags := cmd.Flags()
	flags.StringVarP(&p.Out, "out", "o", "", "write this `FILE`, which ends in .png, .svg, .pdf or .gif (default: a PNG in the run's folder)")
	flags.BoolVar(&p.Schlieren, "schlieren", false, "show the size of the field's gradient")
	flags.BoolVar(&p.History, "history", false, "draw history.csv against time; --field names its columns")
	flags.BoolVar(&p.Animate, "gif", false, "animate all snapshots, with one range of colours")
	flags.Float64Var(&p.FrameRate, "fps", 8, "frames a second in an animation")
	flags.StringVar(&p.Lines, "lines", "", "draw the lines of a `VECTOR` over each map: B or v")
	flags.BoolVar(&p.Outline, "outline", false, "outline the levels of a refined run in each map, or give them a panel beside profiles")
	flags.StringVar(&fit, "fit", "", "fit exp(rate t) to the history's columns between the times `T0:T1`, and print the rates")
	addMirrorFlag(cmd, &p.Request, "",
		"add the mirror half in the axis and in any plane of symmetry; --mirror=axis or --mirror=equator takes one `KIND`")
	addColorsFlag(cmd, &p.Request)
	addLabelFlag(cmd, &p.Request)
	flags.BoolVar(&p.NoExact, "no-exact", false, "leave the exact solution out")
	runPicture(cmd, &p.Request, func() (string, error) {
		if cmd.Flags().Changed("fit") {
			span, err := picture.ParseRange(fit)
			if err != nil {
				return "", fmt.Errorf("--fit %s: %w", fit, err)
			}
			p.Fit = &span
		}
		return p.Save()
	})
	return cmd
}
