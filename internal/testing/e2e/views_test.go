package e2e

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"rmhd/internal/testing/testbin"
	"rmhd/io/snapshot"
)

const (
	// In both, coarse cells straddle the blocks of 3 and 4 ranks, and some ranks have no part of a slice.
	boxViews = lopsided + "time.max_steps=auto time.end=0.25 mesh.cells=[14,10,12] mesh.lower=[0,0,0] mesh.upper=[6,6,6] boundary.z=periodic " +
		"views.plane.slice=z=1 views.plane.every=0.1 views.small.coarsen=[7,2,3] --threads 1 "
	sphereViews = "orszag-tang mesh.geometry=spherical mesh.cells=[20,18] mesh.lower=[1,0] mesh.upper=[3,pi] mesh.map.x=log boundary.x=outflow boundary.y=axis " +
		"scheme=auto initial=auto initial.rho=1+noise(1)/9 initial.p=1/r physics.tracers=dye initial.dye=r<2 time.end=0.25 output.times=auto " +
		"views.plane.slice=r=2.9 views.plane.every=0.1 views.small.coarsen=[4,6] --threads 1 "
)

func framesOf(dir, view string) []string {
	return must((&snapshot.Folder{Dir: dir, View: view}).List())
}

// viewContents returns the files and indexes of the views above.
func viewContents(dir string) map[string]string {
	files := contents(dir)
	maps.DeleteFunc(files, func(name, _ string) bool {
		return !strings.HasPrefix(name, "plane") && !strings.HasPrefix(name, "small")
	})
	return files
}

func openFile(t *testing.T, path string) *snapshot.File {
	file := must(snapshot.Open(path))
	t.Cleanup(func() { check(t, file.Close()) })
	return file
}

func TestViewsHaveTheSameBytesOnAnyRanks(t *testing.T) {
	t.Parallel()
	for line, layouts := range map[string]map[int]string{boxViews: {3: "[3,1,1]", 4: "[1,2,2]"}, sphereViews: {4: "[2,2]"}} {
		want := viewContents(finish(t, alone, line))
		if len(want) != 4+2+2 {
			t.Fatalf("the views left %v", slices.Sorted(maps.Keys(want)))
		}
		for ranks, layout := range layouts {
			if !maps.Equal(viewContents(finish(t, ranks, line+"mesh.ranks="+layout)), want) {
				t.Errorf("the views differ on %s ranks: %s", layout, line)
			}
		}
	}
}

func TestViewsShowTheRunAndChangeOnlyItsOutputTimes(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, boxViews)
	plain := finish(t, alone, boxViews+"views=auto output.every=0.1")
	if got, want := contents(dir)["history.csv"], contents(plain)["history.csv"]; got != want {
		t.Errorf("the history differs: %s", firstDifference(got, want))
	}
	for i, path := range must(snapshot.List(plain)) {
		whole, plane := openFile(t, path), openFile(t, framesOf(dir, "plane")[i])
		if plane.Time != whole.Time || plane.View != "plane" || plane.Mesh.Lower[2] != 1 || plane.Mesh.Upper[2] != 1.5 || plane.Periodic[2] {
			t.Errorf("the slice says %+v", plane.Header)
		}
		for _, name := range whole.Fields() {
			if !slices.Equal(must(plane.ReadAll(name)), must(whole.ReadAll(name))[2*140:][:140]) {
				t.Errorf("%s differs at t = %g", name, plane.Time)
			}
		}
	}
	want := 0.0
	for n, rho := range must(openFile(t, filepath.Join(dir, snapshot.Name(1))).ReadAll("rho")) {
		if n%14 < 7 && n/14%10 < 2 && n/140 < 3 {
			want += rho / 42
		}
	}
	if got := must(openFile(t, framesOf(dir, "small")[1]).ReadAll("rho"))[0]; !(math.Abs(got-want) < 1e-14) {
		t.Errorf("the first coarse cell holds %v, want %v", got, want)
	}
	testbin.Run(t, alone, strings.Fields("check "+boxViews)...).Expect(t, 0, "view plane, of 14 x 10 cells: 4 files", "snapshots: 2 files")
}

func TestViewsSurviveRestarts(t *testing.T) {
	t.Parallel()
	const line = endless + "views.plane.slice=y views.plane.every=0.02 views.small.coarsen=4 --threads 1 "
	dir := t.TempDir()
	j := start(t, 2, dir, line)
	awaitText(t, filepath.Join(dir, "plane.xdmf"), "plane_00003.h5")
	j.signal(0, syscall.SIGTERM)
	j.wait()
	// A file from after the checkpoint, as a kill leaves it.
	check(t, os.Link(framesOf(dir, "plane")[0], filepath.Join(dir, "plane_99999.h5")))
	stopped := summaryOf(dir).Steps
	run(t, alone, dir, line+fmt.Sprintf("time.max_steps=%d --restart", stopped+2)).Expect(t, 0, "restarting from")
	longer := line + fmt.Sprintf("time.max_steps=%d", stopped+5)
	run(t, alone, dir, longer+" --restart").Expect(t, 0, "restarting from")
	reference := finish(t, alone, longer)
	got, want := viewContents(dir), viewContents(reference)
	if len(got) != len(want) || got["plane.xdmf"] != want["plane.xdmf"] || got["small.xdmf"] != want["small.xdmf"] {
		t.Fatalf("the views left %v, want %v", slices.Sorted(maps.Keys(got)), slices.Sorted(maps.Keys(want)))
	}
	for _, path := range append(framesOf(reference, "plane"), framesOf(reference, "small")...) {
		sameFields(t, filepath.Join(dir, filepath.Base(path)), path)
	}
}

func TestOverwriteRemovesViewsAndNoFileOfTheUsers(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, sphereViews)
	mine := filepath.Join(dir, "mine_00000.h5")
	check(t, os.Link(framesOf(dir, "small")[0], mine))
	untouched(t, dir, func() {
		run(t, alone, dir, sphereViews+"views.mine.coarsen=2 --overwrite").Expect(t, 2, "views.mine would replace")
		run(t, alone, dir, sphereViews+"views.mine.coarsen=2 time.end=0.3 --restart").Expect(t, 2, "views.mine would replace")
		run(t, alone, dir, sphereViews+"--overwrite initial.file="+framesOf(dir, "small")[1]).Expect(t, 2, "its own initial data")
	})
	run(t, alone, dir, sphereViews+"views=auto --overwrite").Expect(t, 0)
	if left := viewContents(dir); len(left) > 0 || len(framesOf(dir, "mine")) != 1 {
		t.Errorf("the folder holds %v", slices.Sorted(maps.Keys(contents(dir))))
	}
}
