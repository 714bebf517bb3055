package main

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"rmhd/internal/analysis/reader"
	"rmhd/internal/platform/exit"
)

// addMomentFlags returns a function that gives the flags' choice, once they are parsed.
func addMomentFlags(cmd *cobra.Command) func() reader.Moment {
	flags := cmd.Flags()
	index := flags.Int("index", 0, "take snapshot `N` of a folder; -1 is the last, and the default")
	time := flags.Float64("time", 0, "take the snapshot of a folder that is nearest to time `T`")
	series := flags.String("series", "", "take the files of the run's view `NAME`, as NAME_00000.h5, in place of its snapshots")
	level := flags.Int("level", 0, "take a refined run's data on the uniform mesh of level `L`; 0 is the base mesh")
	return func() (m reader.Moment) {
		m.Series = *series
		if flags.Changed("index") {
			m.Index = index
		}
		if flags.Changed("time") {
			m.Time = time
		}
		if flags.Changed("level") {
			m.Level = level
		}
		return m
	}
}

// addSelectionFlags adds --field, and --slice if there are cuts to take it.
func addSelectionFlags(cmd *cobra.Command, fields, cuts *[]string) {
	cmd.Flags().StringSliceVarP(fields, "field", "f", nil, "`NAMES` or formulas of the fields, with commas between them")
	cmd.PreRun = func(*cobra.Command, []string) { *fields = joinFormulas(*fields) }
	if cuts != nil {
		cmd.Flags().StringSliceVar(cuts, "slice", nil,
			"`CUTS` to a plane, a line or a part: z=0.5, z for the middle, y=0,z=0, or x=0:1; on a curved mesh also r and theta")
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
func warnOnce(cmd *cobra.Command) reader.Warn {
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
	if failure, ok := errors.AsType[*fs.PathError](err); ok && slices.Contains([]string{"write", "sync", "close"}, failure.Op) {
		return err
	}
	return exit.BadInput(err)
}
