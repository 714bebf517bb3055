package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/internal/testing/testbin"
)

// oneMessage demands the status, and a single message that holds the phrases.
func oneMessage(t *testing.T, r testbin.Result, status int, phrases ...string) {
	t.Helper()
	r.Expect(t, status, phrases...)
	if n := strings.Count("\n"+r.Stderr, "\nrmhd: "); n != 1 || strings.Contains(r.Output(), "goroutine ") {
		t.Errorf("%d messages, want 1 and no panic:\n%s", n, r.Output())
	}
}

// everyRankExits runs rmhd under a shell that prints its status, since a launcher
// shows only one of them. That also spares the launcher's slow clean-up after a failure.
func everyRankExits(t *testing.T, ranks, status int, args []string, phrases ...string) {
	t.Helper()
	shell := append([]string{"-c", `"$@"; echo "status $?."`, "sh", testbin.Path(t)}, args...)
	r := testbin.Start(t, testbin.Program(t, ranks, "sh", shell...))()
	oneMessage(t, r, 0, phrases...)
	if n := strings.Count(r.Stdout, fmt.Sprintf("status %d.", status)); n != ranks {
		t.Errorf("%d of %d ranks had status %d:\n%s", n, ranks, status, r.Output())
	}
}

func TestBadInputIsOneMessageOnAllRanks(t *testing.T) {
	t.Parallel()
	for line, phrase := range map[string]string{
		"blast --bogus":               "unknown flag: --bogus",
		"no-such.toml":                "no such file",
		"blast mesh.cels=[8,8]":       "mesh.cells",
		"blast mesh.cells=[5,8]":      "the largest rank count that fits is 2",
		"blast mesh.cells=[1e7,1e7]":  "of memory",
		"alfven initial.file=gone.h5": "gone.h5",
		"riemann-1 time.dt=5*dx":      "step",
		"riemann-1 initial.p=abs(x-0.4505)<1e-4?-1:1 mesh.cells=[1000]": "0.4505", // one cell, on the last rank
	} {
		parent := t.TempDir()
		everyRankExits(t, 3, 2, runArgs(filepath.Join(parent, "new", "run"), line), phrase)
		if left := must(os.ReadDir(parent)); len(left) > 0 {
			t.Errorf("%s left %v", line, left)
		}
	}
}

func TestUsageErrors(t *testing.T) {
	t.Parallel()
	for line, phrase := range map[string]string{
		"rnu":                              "run",
		"run":                              "no case",
		"run alfven --restart --overwrite": "only one",
		"run alfven --threads -1":          "--threads",
		"run alfven --wall-time soon":      "--wall-time",
		"run alfven --wall-time -1h":       "--wall-time",
		"check alfven --ranks 0":           "--ranks",
		"check alfven physics.gamma=3":     "gamma",
		"check blast mesh.cells=[1e7,1e7]": "of memory",
		"cases nothing":                    "orszag-tang",
		"version extra":                    "extra",
	} {
		oneMessage(t, testbin.Run(t, alone, strings.Fields(line)...), 2, phrase)
	}
	oneMessage(t, testbin.Run(t, 2, "rnu"), 2, "unknown command")
}

func TestUnwritableFolderIsFoundBeforeTheFirstStep(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(file, nil, 0o666))
	// Not even root can write to these.
	for _, dir := range []string{file, filepath.Join(file, "run"), "/proc/self"} {
		oneMessage(t, run(t, alone, dir, endless), 2, "cannot write", dir)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	t.Parallel()
	visited := 0
	var visit func(path ...string)
	visit = func(path ...string) {
		visited++
		help := testbin.Run(t, alone, append(path, "--help")...).Expect(t, 0, "Examples:\n  ").Stdout
		_, list, _ := strings.Cut(help, "Available Commands:\n")
		list, _, _ = strings.Cut(list, "\n\n")
		for line := range strings.Lines(list) {
			visit(append(path[:len(path):len(path)], strings.Fields(line)[0])...)
		}
	}
	if visit(); visited < 5 {
		t.Errorf("found only %d commands", visited)
	}
}

func TestVersionNamesItsParts(t *testing.T) {
	t.Parallel()
	testbin.Run(t, alone, "version").Expect(t, 0, "rmhd ", "commit", "MPI", "HDF5    1.", "vector")
}

func TestCheckPrintsACaseThatRuns(t *testing.T) {
	t.Parallel()
	testbin.Run(t, alone, "check", "orszag-tang", "mesh.cells=[65536,65536]", "--ranks", "100000").
		Expect(t, 0, "cells = [65536, 65536]", "100000 ranks as 250 x 400", "MiB per rank")
	testbin.Run(t, alone, "cases").Expect(t, 0, "shock-cloud")

	const small = " mesh.cells=[16,16] time.max_steps=2"
	reference := finish(t, alone, "blast"+small)
	for _, line := range []string{"cases blast", "check blast"} {
		path := filepath.Join(t.TempDir(), "mine.toml")
		check(t, os.WriteFile(path, []byte(testbin.Run(t, alone, strings.Fields(line)...).Expect(t, 0).Stdout), 0o666))
		sameResults(t, finish(t, alone, path+small), reference)
	}
	sameResults(t, finish(t, alone, filepath.Join(reference, "case.toml")), reference)
}
