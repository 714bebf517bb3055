package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rmhd/internal/platform/exit"
)

func runExact(args ...string) (string, error) {
	var out strings.Builder
	cmd := newExactCommand()
	cmd.SilenceUsage = true
	cmd.SetArgs(args)
	cmd.SetOut(&out)
	cmd.SetErr(io.Discard)
	err := cmd.Execute()
	return out.String(), err
}

func TestExactWritesCSV(t *testing.T) {
	const want = "x,rho,v1,v2,v3,B1,B2,B3,p\n-0.625,1,0,0,0,0,2,0,10\n0.625,0.1,0,0,0,0,0,0,1\n"
	args := []string{"riemann-4", "mesh.cells=[2]", "time.end=0.1", "--centers"}
	if got, err := runExact(args...); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
	path := filepath.Join(t.TempDir(), "exact.csv")
	if got, err := runExact(append(args, "--out", path)...); err != nil || got != "" {
		t.Fatalf("got %q, %v", got, err)
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("the file holds %q, %v", got, err)
	}
}

func TestExactStatus(t *testing.T) {
	for _, c := range []struct {
		args   []string
		status int
		cause  string
	}{
		{[]string{"blast"}, 2, "not one-dimensional"},
		{[]string{"riemann-4", "--out", filepath.Join(t.TempDir(), "absent", "exact.csv")}, 2, "no such file"},
		{[]string{"riemann-4", "initial.B2=0", "initial.p=0.001", "initial.v1=x < 0 ? -0.9 : 0.9"}, 1, "no regular solution"},
	} {
		out, err := runExact(c.args...)
		if exit.Status(err) != c.status || !strings.Contains(err.Error(), c.cause) || out != "" {
			t.Errorf("%q: got %q and %v, want status %d and %q", c.args, out, err, c.status, c.cause)
		}
	}
}

func TestExactTakesAGasThatTheSchemeOfTheCaseDoesNot(t *testing.T) {
	args := []string{"riemann-4", "mesh.cells=[16]", "physics.eos=taub-mathews", "--centers"}
	want, err := runExact(append(args, "scheme.name=CT5")...)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := runExact(args...); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
}
