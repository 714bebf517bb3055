package main

import (
	"github.com/spf13/cobra"

	"rmhd/internal/analysis/spectrum"
)

func newSpectrumCommand() *cobra.Command {
	var spectra spectrum.Spectra
	cmd := &cobra.Command{
		Use:   "spectrum DIR|FILE...",
		Short: "Draw or tabulate power spectra on a periodic mesh",
		Long: `Spectrum sums the Fourier power of v (the default), of B or of any field of rmhd plot
in shells of wavenumber. k counts wavelengths along the longest side. The power of B
adds up to the mean of |B|^2/2, and likewise for the others.`,
		Example: `  rmhd spectrum out/orszag-tang --field v,B
  rmhd spectrum out/orszag-tang --field B --out spectrum.csv
  rmhd spectrum n256 n512 --field "rho*lorentz" --slope -3/2 --compensate`,
		Args: cobra.MinimumNArgs(1),
	}
	addSelectionFlags(cmd, &spectra.Fields, nil)
	flags := cmd.Flags()
	flags.StringSliceVar(&spectra.Cuts, "slice", nil, "`CUTS` to a plane or a line: z=0.5, z for the middle, or y=0,z=0")
	flags.StringVarP(&spectra.Out, "out", "o", "",
		"write this `FILE`, which ends in .csv, .png, .svg or .pdf; - prints CSV (default: a PNG in the run's folder)")
	flags.StringVar(&spectra.Slope, "slope", "-5/3", "`EXPONENT` of the reference line, or none")
	flags.BoolVar(&spectra.Compensate, "compensate", false, "divide the power by k to that exponent")
	addLabelFlag(cmd, &spectra.Request)
	runPicture(cmd, &spectra.Request, func() (string, error) { return spectra.Save() })
	return cmd
}
