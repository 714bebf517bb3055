package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis/picture"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/progress"
	"rmhd/io/plot"
)

// runPicture gives a command the flags that all pictures share, and has it call
// save. That returns the path of the file, or "" if it wrote to standard output.
func runPicture(cmd *cobra.Command, request *picture.Request, save func() (string, error)) {
	moment, flags := addMomentFlags(cmd), cmd.Flags()
	var limits string
	flags.StringVar(&limits, "range", "", "`LOW:HIGH` of the colour bar or the vertical axis; either may be left out")
	flags.StringVar(&request.Title, "title", "", "put `TEXT` above the figure")
	flags.IntVar(&request.DPI, "dpi", 144, "resolution; at 144 a square map is 800 pixels wide")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if limits != "" {
			if request.Range, err = picture.ParseRange(limits); err != nil {
				return exit.BadInput(fmt.Errorf("--range %s: %w", limits, err))
			}
		}
		request.Paths, request.Moment, request.Stdout, request.Warn = args, moment(), cmd.OutOrStdout(), warnOnce(cmd)
		request.Progress = newMeter(cmd)
		path, err := save()
		if err == nil && path != "" {
			fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
		}
		return analysisError(err)
	}
}

// newMeter shows the progress of a command on standard error.
func newMeter(cmd *cobra.Command) progress.Meter {
	return progress.Lines(cmd.ErrOrStderr(), cmd.CommandPath(), time.Now)
}

func addColorsFlag(cmd *cobra.Command, request *picture.Request) {
	cmd.Flags().StringVar(&request.Colors, "colors", "", "colour `MAP`: "+strings.Join(plot.ColorNames(), ", "))
}

func addMirrorFlag(cmd *cobra.Command, request *picture.Request, otherwise, usage string) {
	cmd.Flags().StringVar(&request.Mirror, "mirror", otherwise, usage)
	cmd.Flags().Lookup("mirror").NoOptDefVal = "all"
	// The flag's value is optional, so one that follows a space arrives as a path.
	checkPaths := cmd.Args
	cmd.Args = func(cmd *cobra.Command, paths []string) error {
		for _, path := range paths {
			isKind := slices.Contains([]string{"axis", "equator", "all", "none"}, path)
			if _, err := os.Stat(path); err != nil && isKind && cmd.Flags().Changed("mirror") {
				return exit.BadInput(fmt.Errorf("--mirror takes its kind after an equals sign: write --mirror=%s", path))
			}
		}
		return checkPaths(cmd, paths)
	}
}

func addLabelFlag(cmd *cobra.Command, request *picture.Request) {
	cmd.Flags().StringArrayVar(&request.Labels, "label", nil, "`NAME` of a run in the figure, once for each run (default: its path)")
}
