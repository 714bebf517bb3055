package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"rmhd/internal/mpi"
)

var version, commit string //nolint:gochecknoglobals // The Makefile sets them through the linker.

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version, the commit, the MPI and HDF5 libraries and the vector path",
		Example: "  rmhd version",
		Args:    cobra.NoArgs,
		Run:     func(cmd *cobra.Command, _ []string) { fmt.Fprint(cmd.OutOrStdout(), versionText()) },
	}
}

func versionText() string {
	release, revision := buildIdentity()
	return fmt.Sprintf("rmhd %s\ncommit  %s\nGo      %s %s/%s\nMPI     %s\n",
		release, revision, runtime.Version(), runtime.GOOS, runtime.GOARCH, mpi.Version())
}

// buildIdentity prefers the Makefile's word to what the go command recorded.
func buildIdentity() (release, revision string) {
	if info, ok := debug.ReadBuildInfo(); ok {
		release = info.Main.Version
		settings := map[string]string{}
		for _, setting := range info.Settings {
			settings[setting.Key] = setting.Value
		}
		if revision = settings["vcs.revision"]; settings["vcs.modified"] == "true" {
			revision += " (modified)"
		}
	}
	return cmp.Or(version, release, "unknown"), cmp.Or(commit, revision, "unknown")
}
