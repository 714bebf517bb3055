package main

import (
	"os"
	"testing"

	"rmhd/halo/mpi"
	"rmhd/internal/platform/exit"
	"rmhd/internal/testing/testbin"
)

// The ranks are copies of this test. Those that do not panic wait for the one that does.
func TestAPanicOnOneRankEndsAll(t *testing.T) {
	const role = "RMHD_TEST_PANIC"
	if os.Getenv(role) != "" {
		t.Fatal(withMPI(func(world *mpi.World) error {
			if world.Rank() == 1 {
				panic("on purpose")
			}
			world.Broadcast(1, nil)
			return nil
		}))
	}
	cmd := testbin.Program(t, 3, os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(cmd.Env, role+"=1")
	testbin.Start(t, cmd)().Expect(t, exit.StatusFailed, "internal error on rank 1: on purpose")
}
