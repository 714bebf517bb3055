package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis/image"
)

func newImageCommand() *cobra.Command {
	var radio image.RadioMap
	var view string
	cmd := &cobra.Command{
		Use:   "image DIR|FILE",
		Short: "Make a synchrotron map, with its polarisation",
		Long: `Image maps Stokes I, Q and U of optically thin synchrotron light, with Doppler
boosting and the relativistic swing of the polarisation angle. The z axis points up.
It takes 3D runs, and turns cylindrical and spherical ones about their axis.
Light-travel time is left out: the whole map shows the time of one snapshot.`,
		Example: `  rmhd image out/blast-3d --view 60,30
  rmhd image out/my-jet --view 20,0 --alpha 0.6 --electrons "p*jet" --beam 0.5 --out jet.fits`,
		Args: cobra.ExactArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVar(&view, "view", "90,0",
		"the direction to the observer, as `THETA,PHI` in degrees: from the z axis, and around it from the x axis")
	flags.Float64Var(&radio.Alpha, "alpha", 0.7, "spectral `INDEX`: the intensity falls as frequency^-alpha")
	flags.StringVar(&radio.Electrons, "electrons", "p", "`FORMULA` for the density of radiating electrons in the fluid's frame")
	flags.Float64Var(&radio.Beam, "beam", 0, "blur with a Gaussian of this full `WIDTH` at half maximum, in the mesh's units")
	flags.IntVar(&radio.Pixels, "pixels", 0, "`N` pixels along the longer side (default: 256 to 1024, to suit the mesh)")
	flags.StringSliceVar(&radio.Cuts, "slice", nil, "`RANGES` of the mesh that emit, as in z=2:40 (default: all)")
	flags.BoolVar(&radio.Log, "log", false, "draw the logarithm of the intensity")
	flags.StringVarP(&radio.Out, "out", "o", "",
		"write this `FILE`, which ends in .png, .svg, .pdf, .fits or .csv; - prints CSV (default: a PNG in the run's folder)")
	addMirrorFlag(cmd, &radio.Request, "equator",
		"the `KIND` of mirror half that emits too: that beyond an equator, none, or all, which counts reflecting planes of symmetry")
	addColorsFlag(cmd, &radio.Request)
	runPicture(cmd, &radio.Request, func() (path string, err error) {
		if radio.Theta, radio.Phi, err = image.ParseView(view); err != nil {
			return "", fmt.Errorf("--view %s: %w", view, err)
		}
		return radio.Save()
	})
	return cmd
}
