package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/decomp"
	"rmhd/internal/testing/testbin"
	"rmhd/io/snapshot"
)

// refinedBlast changes its mesh as it goes. Its field comes from a potential.
const refinedBlast = "blast scheme=auto time.cfl=auto mesh.cells=[24,16] mesh.lower=[-5,-6] mesh.upper=[13,6] refine.levels=2 " +
	"initial.B1=0 initial.A3=0.1*y+0.02*sin(x) output.times=1 output.fields=[rho,B2,dye,divb,limited] " +
	"history.front.max=p>0.01?x:0 history.flux.surface=rho*lorentz*v1 history.flux.at=x=0.9 history.sigma=sigma " +
	"physics.tracers=dye initial.dye=x>0 views.line.slice=y=0.3 views.part.slice=x=-4:0.5 views.coarse.coarsen=2 "

const refinedTube = "balsara-3 scheme=auto time.cfl=auto mesh.cells=32 refine.levels=2 "

// sameBytes compares all that does not tell how a run was taken.
func sameBytes(t *testing.T, dir, reference string) {
	t.Helper()
	got := contents(dir)
	for name, want := range contents(reference) {
		if name != "summary.json" && got[name] != want {
			t.Errorf("%s differs", name)
		}
	}
}

func TestARefinedRunHasTheSameBytesOnAnyRanksAndTheSameBitsAcrossARestart(t *testing.T) {
	t.Parallel()
	const steps = " time.max_steps=14"
	reference := finish(t, alone, refinedBlast+"--threads 1"+steps)
	sameBytes(t, finish(t, 3, refinedBlast+steps), reference)

	// The first stop comes just before a change of the mesh, and the second between two.
	dir := finish(t, 2, refinedBlast+"time.max_steps=4")
	run(t, alone, dir, refinedBlast+"time.max_steps=9 --restart").Expect(t, 0, "restarting from")
	run(t, 2, dir, refinedBlast+"--restart"+steps).Expect(t, 0, "restarting from")
	sameResults(t, dir, reference)

	cells, s := columnOf(reference, "cells"), summaryOf(dir)
	updates := 0.0
	for _, n := range cells[1:] {
		updates += 5 * n
	}
	if last(cells) == cells[0] || float64(s.Cells) != last(cells) || float64(s.CellUpdates) != updates || last(columnOf(dir, "level")) != 2 {
		t.Errorf("the history has the cells %v, and the summary is %+v", cells, s)
	}
	divB := slices.Max(columnOf(dir, "divb"))
	if !(divB < 1e-13) || len(s.Warnings) > 0 || !(s.Imbalance >= 1) || !(s.Seconds.Remesh.Max > 0) {
		t.Errorf("div B reached %g, and the summary is %+v", divB, s)
	}
}

func TestRanksMayHoldNothingOfALevel(t *testing.T) {
	t.Parallel()
	const line = refinedTube + "mesh.cells=8 refine.levels=1 views.half.slice=x=0:1 history.top.max=p time.max_steps=5"
	sameBytes(t, finish(t, 3, line), finish(t, alone, line))
}

// levelOf returns a field on a box of a level, with NaN where that has no cells.
func levelOf(t *testing.T, path, name string, level int, box decomp.Block) []float64 {
	t.Helper()
	file, values := must(snapshot.Open(path)), slices.Repeat([]float64{math.NaN()}, box.CellCount())
	if level <= file.Levels().Finest() {
		check(t, file.ReadLevel(name, level, box, values))
	}
	check(t, file.Close())
	return values
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

func TestAViewHasTheLevelsOfItsPart(t *testing.T) {
	t.Parallel()
	dir := finish(t, 3, "blast-3d mesh.cells=[16,8,8] mesh.lower=[0,0,0] mesh.upper=[16,8,8] refine.levels=2 refine.tolerance=1e9 "+
		"refine.at_least=x>14&&y>6?2:0 initial.rho=1+x+y/100+z/1e4 initial.p=1 time.end=0 "+
		"views.plane.slice=z=2.3 views.line.slice=[y=7.9,z=5,x=9:12]")
	for name, part := range map[string]decomp.Block{
		"plane": {Start: [3]int{0, 0, 9}, Size: [3]int{64, 32, 1}},
		"line":  {Start: [3]int{32, 31, 20}, Size: [3]int{32, 1, 1}},
	} {
		for level := 2; level >= 0; level-- {
			got := levelOf(t, filepath.Join(dir, name+"_00000.h5"), "rho", level, decomp.Block{Size: part.Size})
			want := levelOf(t, filepath.Join(dir, snapshot.Name(0)), "rho", level, part)
			if !slices.EqualFunc(got, want, sameBits) || math.IsNaN(last(got)) {
				t.Errorf("%s has on level %d\n%v, want\n%v", name, level, got, want)
			}
			part = decomp.Block{Start: decomp.Halved(part.Start), Size: decomp.Halved(decomp.Plus(part.Size, [3]int{1, 1, 1}))}
		}
	}
}

func TestSeedsPassBetweenRefinedAndUniformRuns(t *testing.T) {
	t.Parallel()
	const line = "blast scheme=auto time.cfl=auto time.end=0 mesh.lower=[-5,-6] mesh.upper=[19,6] initial.B1=0 "
	finest := decomp.Block{Size: [3]int{128, 64, 1}}
	first := func(dir string) string { return filepath.Join(dir, snapshot.Name(0)) }
	uniform := first(finish(t, alone, line+"mesh.cells=[128,64]"))
	refined := first(finish(t, 2, line+"mesh.cells=[32,16] refine.levels=2 initial.file="+uniform))
	again := first(finish(t, 2, line+"mesh.cells=[128,64] initial.file="+refined))
	// The blast lies on the finest level, and all else is even.
	want, onLevel, back := levelOf(t, uniform, "p", 0, finest), levelOf(t, refined, "p", 2, finest), levelOf(t, again, "p", 0, finest)
	for i, p := range want {
		if isAmbient := p == want[0]; !(math.Abs(back[i]/p-1) < 1e-11) || !(math.Abs(onLevel[i]/p-1) < 1e-11) && !isAmbient {
			t.Fatalf("p[%d] is %v at first, %v on the finest level, and %v from there", i, p, onLevel[i], back[i])
		}
	}
	if !math.IsNaN(last(onLevel)) {
		t.Error("the mesh is refined everywhere")
	}
	seeded := line + "mesh.cells=[32,16] refine.levels=3 time.end=9 initial.file=" + refined
	dir := finish(t, 2, seeded+" time.max_steps=3")
	continuesExactly(t, alone, dir, seeded, 1)
	run(t, 2, t.TempDir(), seeded+".gone").Expect(t, 2, "initial.file", "no such file")
}

func TestARestartMayChangeHowAMeshIsRefined(t *testing.T) {
	t.Parallel()
	const line = refinedTube + "mesh.cells=64 refine=auto "
	dir := finish(t, alone, line+"refine.levels=2 time.max_steps=2")
	untouched(t, dir, func() {
		run(t, alone, dir, line+"--restart").Expect(t, 2, "refine.levels = 0", "initial.file and time.start")
		run(t, alone, dir, line+"refine.levels=1 --restart").Expect(t, 2, "cells on level 2", "refine.at_most = 1")
	})
	run(t, alone, dir, line+"refine.levels=4 time.max_steps=16 --restart").Expect(t, 0, "changed: refine.levels was 2 and is now 4")
	run(t, alone, dir, line+"refine.levels=4 refine.at_most=0 time.max_steps=76 --restart").Expect(t, 0)
	if levels := columnOf(dir, "level"); levels[2] != 2 || levels[16] != 4 || last(levels) != 0 {
		t.Errorf("the finest levels were %v", levels)
	}
}

func TestAMeshThatOutgrowsTheMemoryLeavesACheckpoint(t *testing.T) {
	const line = "blast scheme=auto time.cfl=auto mesh.cells=[32,32] refine.levels=3 refine.at_most=t>0.1?3:1 refine.at_least=t>0.1?3:0 " +
		"time.max_steps=6 --threads 1 "
	dir := t.TempDir()
	t.Setenv("SLURM_MEM_PER_NODE", "100")
	everyRankExits(t, 2, 1, runArgs(dir, line), "would outgrow the memory", "the Slurm job (--mem)", "checkpoint_000000005.h5")
	everyRankExits(t, 2, 2, runArgs(t.TempDir(), line+"refine.at_least=3 refine.at_most=3"), "would outgrow the memory", "--mem")
	t.Setenv("SLURM_MEM_PER_NODE", "")
	run(t, alone, dir, line+"--restart").Expect(t, 0, "restarting from")
	if s := summaryOf(dir); s.Cells != 256*256 {
		t.Errorf("it ended with %+v", s)
	}
	t.Setenv("SLURM_MEM_PER_NODE", "100")
	untouched(t, dir, func() {
		everyRankExits(t, 2, 2, runArgs(dir, line+"time.max_steps=7 --restart"), "would outgrow the memory")
	})
}

func TestACheckGivesTheFirstMeshAndBounds(t *testing.T) {
	t.Parallel()
	first := summaryOf(finish(t, alone, refinedBlast+"time.max_steps=0")).Cells
	for _, command := range []string{"check", "job"} {
		text := testbin.Run(t, alone, strings.Fields(command+" "+refinedBlast)...).Expect(t, 0, "are bounds").Stdout
		for _, row := range []string{"never refined 0 384 ", fmt.Sprintf("the first mesh 2 %d ", first), "refined everywhere 2 6144 "} {
			if !strings.Contains(strings.Join(strings.Fields(text), " "), row) {
				t.Errorf("%s lacks %q:\n%s", command, row, text)
			}
		}
	}
}
