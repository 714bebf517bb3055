package e2e

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"rmhd/halo/mpi"
	"rmhd/internal/testing/effort"
)

// A flow with no symmetry, so that a misplaced ghost cell shows.
const (
	lopsided = "orszag-tang time.max_steps=4 initial.rho=1+0.3*sin(x+2*y+z)+0.1*noise(1) initial.v1=-0.5*sin(y+1)+0.1*cos(x-t) " +
		"initial.v2=0.5*sin(x+0.3) initial.v3=0.2*cos(x+z) initial.B3=cos(x-y) output.fields=[rho,v1,v2,v3,B1,B2,B3,p,divb,entropy_production,limited] "
	primeGrid = lopsided + "mesh.cells=[61,47] "
	cube      = lopsided + "mesh.cells=[13,11,10] mesh.lower=[0,0,0] mesh.upper=[6,6,6] boundary.x=[inflow,outflow] boundary.y=reflect boundary.z=periodic"
	// strongBlast needs the positivity limiter from its first step.
	strongBlast = "blast params.B0=20 mesh.cells=[61,47] mesh.lower=[-2,-2] mesh.upper=[2,2] time.max_steps=4 output.fields=[rho,v1,v2,B1,B2,p,limited]"
)

func TestSameBitsOnAnyRanksAndThreads(t *testing.T) {
	t.Parallel()
	for name, line := range map[string]string{
		"periodic": primeGrid,
		"outflow":  primeGrid + "boundary.x=outflow boundary.y=outflow",
		"inflow":   primeGrid + "boundary.x=inflow boundary.y=inflow",
		"reflect":  primeGrid + "boundary.x=reflect boundary.y=reflect",
		"3D":       cube,
		"limiter":  strongBlast,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			reference := finish(t, alone, line+" --threads 1")
			if limited := summaryOf(reference).Limited; (limited > 0) != (name == "limiter") {
				t.Errorf("%d cells were limited", limited)
			}
			splits := []struct{ ranks, threads int }{{alone, 2}, {alone, 7}, {2, 3}, {3, 1}, {4, 2}, {9, 1}}
			if name == "outflow" || name == "inflow" || name == "reflect" {
				// The solver's own test has nine ranks with each kind of side.
				splits = effort.Choose(splits[:5], splits)
			}
			for _, c := range splits {
				// MPICH spins in its collectives, so each of these would take a minute on two CPUs.
				if c.ranks > 2*runtime.NumCPU() && !strings.HasPrefix(mpi.Version(), "Open MPI") {
					t.Logf("%d ranks left out under %s", c.ranks, mpi.Version())
					continue
				}
				dir := finish(t, c.ranks, fmt.Sprintf("%s --threads %d", line, c.threads))
				if s := summaryOf(dir); s.Ranks != max(c.ranks, 1) || s.Threads != c.threads {
					t.Errorf("ran on %d ranks of %d threads, want %v", s.Ranks, s.Threads, c)
				}
				sameResults(t, dir, reference)
			}
		})
	}
}

func TestCmpFindsSnapshotsEqualOnAnySplit(t *testing.T) {
	t.Parallel()
	sameSnapshotBytes(t, finish(t, 2, brief+"mesh.ranks=[1,2] --threads 1"), finish(t, alone, brief+"--threads 1"))
}

func sameSnapshotBytes(t *testing.T, dir, reference string) {
	t.Helper()
	got, want := contents(dir), contents(reference)
	for _, name := range []string{"snap_00000.h5", "snap_00001.h5"} {
		if got[name] != want[name] || want[name] == "" {
			t.Errorf("%s is absent, or has other bytes", name)
		}
	}
}
