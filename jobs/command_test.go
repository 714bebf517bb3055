package jobs_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"rmhd/internal/testing/testbin"
)

// rmhd runs the command in a folder, away from the user's own site file.
func rmhd(t *testing.T, dir, line string, more ...string) testbin.Result {
	t.Helper()
	cmd := testbin.Command(t, 0, append(strings.Fields(line), more...)...)
	// A study's mpirun needs the settings, and the session folder, of any other.
	cmd.Dir, cmd.Env = dir, append(testbin.Command(t, 1).Env, "RMHD_SITE=", "XDG_CONFIG_HOME="+dir)
	return testbin.Start(t, cmd)()
}

func launcher() string { return "--launcher=" + cmp.Or(os.Getenv("RMHD_MPIRUN"), "mpirun") }

func TestFlagsOverrideTheSiteFile(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "site.toml"), `
nodes = 2
ranks_per_node = 8
account = "astro"
partition = "slow"
modules = ["gcc"]
directives = ["--qos=long"]`)
	rmhd(t, dir, "job blast --site site.toml --partition fast --threads 4 --time 1-0 --module hdf5 --directive=--exclusive").Expect(t, 0,
		"--nodes=2\n", "--ntasks-per-node=8\n", "--cpus-per-task=4\n", "--time=1-00:00:00\n", "--partition=fast\n", "--account=astro\n",
		"#SBATCH --qos=long\n#SBATCH --exclusive\n", "module load gcc hdf5", "--wall-time=23h55m", testbin.Path(t))
}

func TestMemoryIsThatOfTheJobsNodes(t *testing.T) {
	const huge = "job orszag-tang mesh.cells=[65536,65536] --ranks-per-node 128 --node-memory 256G --nodes "
	rmhd(t, t.TempDir(), huge+"64").Expect(t, 0, "#SBATCH --nodes=64")
	rmhd(t, t.TempDir(), huge+"2").Expect(t, 2, "256 GiB", "such nodes")
}

func TestBadInputQueuesAndWritesNothing(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "file"), "")
	for line, cause := range map[string]string{
		"job blast mesh.cels=[8,8]":                           "mesh.cells",
		"job blast initial.p=-1":                              "initial",
		"job blast mesh.cells=[8,8] --nodes 9":                "thinner than the halo",
		"job blast --nodes 0":                                 "at least 1",
		"job blast --time soon":                               "12:00:00",
		"job blast --out file/run":                            "not a directory",
		"scaling strong blast":                                "--ranks 1,2,4",
		"scaling strong blast --ranks 0,1":                    "from 1 to",
		"scaling strong blast --ranks 1 --repeats 0":          "0 repeats",
		"scaling strong blast mesh.cells=[8,8] --ranks 1,9":   "--ranks 9",
		"scaling weak blast --ranks 1 --launcher ./not-there": "no launcher",
		"scaling report .":                                    "no scaling study",
		"scaling strnog":                                      "strnog",
	} {
		if result := rmhd(t, dir, line).Expect(t, 2, cause); result.Stdout != "" {
			t.Errorf("%s printed %s", line, result.Stdout)
		}
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 1 {
		t.Errorf("the folder holds %v (%v)", entries, err)
	}
}

func TestEstimatesAgreeWithARun(t *testing.T) {
	const tiny = " orszag-tang mesh.cells=[48,48] time.end=3 scheme.name=CT5 time.cfl=auto"
	dir := t.TempDir()
	script := rmhd(t, dir, "job"+tiny).Expect(t, 0).Stdout
	rmhd(t, dir, "run --threads 1"+tiny).Expect(t, 0)
	expectEstimatedSteps(t, script, readSummary(t, dir, "out/orszag-tang").Steps)
	snapshots, err := filepath.Glob(filepath.Join(dir, "out/orszag-tang/snap_*.h5"))
	_, promise, _ := strings.Cut(script, fmt.Sprintf(": %d snapshots of ", len(snapshots)))
	var kibibytes float64
	if _, missing := fmt.Sscanf(promise, "%g KiB", &kibibytes); err != nil || missing != nil {
		t.Fatalf("no size for %d snapshots in\n%s\n%v", len(snapshots), script, err)
	}
	if file, err := os.Stat(snapshots[0]); err != nil || 1024*kibibytes < float64(file.Size()) {
		t.Errorf("a snapshot exceeds %g KiB: %+v, %v", kibibytes, file, err)
	}
	if check := rmhd(t, dir, "check"+tiny).Expect(t, 0).Stdout; !strings.Contains(check, fmt.Sprintf("of about %g KiB", kibibytes)) {
		t.Errorf("rmhd job has %g KiB, and rmhd check\n%s", kibibytes, check)
	}
	rmhd(t, dir, "job orszag-tang").Expect(t, 2, "cannot continue", "mesh.cells")
}

func TestStepsAreEstimatedFromTheShortestCells(t *testing.T) {
	// Sound in this hot gas is nearly as fast as light.
	const text = "[mesh]\ncells = [24, 16]\nlower = [0.1, 0]\nupper = [2, 'pi']\n[boundary]\nx = 'outflow'\ny = 'outflow'\n" +
		"[physics]\ngamma = 2\n[initial]\nrho = 1\np = 100\n[time]\nend = 0.5\n"
	for _, mesh := range []string{"mesh.map.x=log", "mesh.geometry=spherical boundary.y=axis"} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "hot.toml"), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		script := rmhd(t, dir, "job hot.toml "+mesh).Expect(t, 0).Stdout
		rmhd(t, dir, "run --threads 1 hot.toml "+mesh).Expect(t, 0)
		expectEstimatedSteps(t, script, readSummary(t, dir, "out/hot").Steps)
	}
}

func expectEstimatedSteps(t *testing.T, script string, steps int) {
	t.Helper()
	estimate, err := strconv.ParseFloat(regexp.MustCompile(`for (\d+) steps`).FindStringSubmatch(script)[1], 64)
	if err != nil || !(math.Abs(estimate/float64(steps)-1) <= 0.15) {
		t.Errorf("%d steps, and %g were estimated (%v)", steps, estimate, err)
	}
}

func TestWeakStudyWithMPI(t *testing.T) {
	dir := t.TempDir()
	const line = "scaling weak orszag-tang mesh.cells=[16,12] scheme.name=CT5 --ranks 3,1 --steps 4 --repeats 1 --out study"
	rmhd(t, dir, line, launcher()).Expect(t, 0, "16 x 36", "Prediction from a model", "100000")
	expectColumns(t, filepath.Join(dir, "study"), map[string]string{"ranks": "1 3", "status": "ok ok", "cells": "192 576", "steps": "4 4"})
	// On 1000 ranks a block sends its ring of five layers to eight neighbours.
	if want := fmt.Sprintf("\n1000,192,8,%d,", 72*(26*22-16*12)); !strings.Contains(read(t, dir, "study", "prediction.csv"), want) {
		t.Errorf("the prediction has no row %q", want)
	}
	rmhd(t, dir, line, launcher()).Expect(t, 2, "--overwrite")
}

func TestStrongStudyOfARefinedCase(t *testing.T) {
	dir := t.TempDir()
	const line = " balsara-3 scheme=auto time.cfl=auto mesh.cells=64 refine.levels=2 --ranks 1,2 --steps 16 --warm-up 0 --repeats 1 --out study"
	rmhd(t, dir, "scaling weak"+line, launcher()).Expect(t, 2, "refine.levels", "run a strong one")
	rmhd(t, dir, "scaling strong"+line, launcher()).Expect(t, 0, "64 cells and 2 levels", "remesh", "No prediction")
	two := readSummary(t, dir, "study/ranks-2/repeat-1")
	if !(two.Imbalance >= 1 && two.Imbalance < 1.5 && two.Seconds.Remesh.Mean > 0) {
		t.Errorf("two ranks give %+v", two)
	}
	expectColumns(t, filepath.Join(dir, "study"), map[string]string{"status": "ok ok", "imbalance": fmt.Sprint("1 ", two.Imbalance)})
}

func TestFailedPointsAreNamed(t *testing.T) {
	rmhd(t, t.TempDir(), "scaling strong balsara-3 scheme.name=ES5 scheme.positivity=false mesh.cells=[64] --ranks 1", launcher()).
		Expect(t, 1, "1 rank: failed. warm-up-1 ended with status 1", "rmhd:")
}
