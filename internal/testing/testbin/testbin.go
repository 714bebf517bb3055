// Package testbin builds the rmhd command once for a package of tests, and runs
// it with a time limit, alone or on real MPI ranks.
package testbin

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

const (
	pathVariable    = "RMHD_TEST_BINARY"
	sourcesVariable = "RMHD_TEST_SOURCES"
)

// Main is the body of a TestMain: it builds the command and runs the tests.
// The build inherits the environment, so GOFLAGS, CC and CGO_* hold for it.
func Main(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	dir, err := os.MkdirTemp("", "rmhd-test")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // A leftover in the temporary folder fails no test.
	path := filepath.Join(dir, "rmhd")
	if output, err := exec.Command("go", "build", "-o", path, "rmhd/cmd/rmhd").CombinedOutput(); err != nil {
		return fmt.Errorf("building rmhd: %w\n%s", err, output)
	}
	sources, err := exec.Command("go", "list", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}", "rmhd/cmd/rmhd").Output()
	if err != nil {
		return fmt.Errorf("listing the sources of rmhd: %w", err)
	}
	dirs := strings.ReplaceAll(strings.TrimSpace(string(sources)), "\n", string(filepath.ListSeparator))
	if err := errors.Join(os.Setenv(pathVariable, path), os.Setenv(sourcesVariable, dirs)); err != nil {
		return err
	}
	m.Run()
	return nil
}

// Path returns the command that Main built.
func Path(tb testing.TB) string {
	tb.Helper()
	path := os.Getenv(pathVariable)
	if path == "" {
		tb.Fatal("the package needs: func TestMain(m *testing.M) { testbin.Main(m) }")
	}
	watchSources(tb)
	return path
}

// watchSources looks at the command's source folders. The go command notes
// what a test opens, and would otherwise reuse its result after rmhd has changed.
func watchSources(tb testing.TB) {
	tb.Helper()
	for _, dir := range filepath.SplitList(os.Getenv(sourcesVariable)) {
		if _, err := os.ReadDir(dir); err != nil {
			tb.Fatal(err)
		}
	}
}
