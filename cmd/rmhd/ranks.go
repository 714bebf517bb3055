package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"rmhd/halo/mpi"
	"rmhd/internal/platform/exit"
)

// withMPI runs work on this rank, between the start and the end of MPI. All
// ranks must return the same error from it; rank 0 reports that. A panic ends
// the whole job.
func withMPI(work func(*mpi.World) error) error {
	world, err := mpi.Init()
	if err != nil {
		if rank := mpi.LauncherRank(); rank != "" && rank != "0" {
			return exit.Silent(exit.BadInput(err))
		}
		return exit.BadInput(err)
	}
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "rmhd: internal error on rank %d: %v\n%s", world.Rank(), cause, debug.Stack())
			world.Abort(exit.StatusFailed)
		}
	}()
	err = work(world)
	if world.Rank() == 0 {
		err = report(err)
	}
	// No rank leaves before rank 0 has spoken.
	world.Broadcast(0, nil)
	world.Finalize()
	return exit.Silent(err)
}

func launchedAsRank() bool { return mpi.LauncherRank() != "" }
