package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"rmhd/halo/mpi"
	"rmhd/internal/platform/vector"
	"rmhd/internal/platform/version"
	"rmhd/io/snapshot"
	"rmhd/solver"
)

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
	path := solver.VectorPath()
	if err := vector.CheckAsked(); err != nil {
		path += " (" + err.Error() + ")"
	} else if asked := vector.Asked(); asked != "" {
		path = asked + " (RMHD_VECTOR=" + asked + ")"
	}
	if vector.CompilerFuses() {
		path += ", with fused scalar code: build with make for the bits of other processors"
	}
	return fmt.Sprintf("rmhd %s\ncommit  %s\nGo      %s %s/%s\nMPI     %s\nHDF5    %s\nvector  %s\n",
		version.Number, version.Commit(), runtime.Version(), runtime.GOOS, runtime.GOARCH, mpi.Version(), snapshot.LibraryVersion(), path)
}
