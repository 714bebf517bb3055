package mpitest

import (
	"bytes"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"rmhd/halo/mpi"
)

const folderVariable = "RMHD_TEST_FOLDER"

// OnRanks runs body on real MPI ranks, each a copy of the calling test, which
// must therefore call it once and first. The ranks share a folder. In the test
// itself OnRanks returns that folder when they have ended; in a copy it returns "".
func OnRanks(t *testing.T, ranks int, body func(world *mpi.World, folder string), env ...string) string {
	t.Helper()
	folder := os.Getenv(folderVariable)
	if folder == "" {
		return rerun(t, ranks, env)
	}
	world, err := mpi.Init()
	if err != nil {
		t.Fatal(err)
	}
	// A fatal failure skips Finalize, and the launcher then ends the other ranks.
	body(world, folder)
	world.Finalize()
	return ""
}

func rerun(t *testing.T, ranks int, env []string) string {
	t.Helper()
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	cmd := Command(t, ranks, "env", append(slices.Clip(env), folderVariable+"="+folder, program, "-test.v", "-test.run="+pattern)...)
	output, err := cmd.CombinedOutput()
	if passes := bytes.Count(output, []byte("--- PASS: "+t.Name()+" ")); err != nil || passes != ranks {
		t.Fatalf("passed on %d of %d ranks (%v):\n%s", passes, ranks, err, output)
	}
	return folder
}
