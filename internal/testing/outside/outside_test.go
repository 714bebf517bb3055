// Package outside builds and runs Go programs that import rmhd from another module,
// as its users do. What they use must keep working.
package outside

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../../.."

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func absolute(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// goRun returns what a program prints. Its module requires the same versions
// as rmhd's, so Go finds them all in its cache, and is allowed no network.
func goRun(t *testing.T, program string, env []string, args ...string) string {
	t.Helper()
	if _, err := os.Stat(filepath.Join(root, "vendor")); err == nil {
		t.Skip("another module cannot use the vendor folder of this one")
	}
	module := strings.Replace(read(t, filepath.Join(root, "go.mod")), "module rmhd", "module mine", 1) +
		fmt.Sprintf("\nrequire rmhd v0.0.0\n\nreplace rmhd => %q\n", absolute(t, root))
	dir := t.TempDir()
	write := func(name, text string) error { return os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666) }
	if err := errors.Join(write("main.go", program), write("go.mod", module), write("go.sum", read(t, root+"/go.sum"))); err != nil {
		t.Fatal(err)
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"run", "."}, args...)...)
	cmd.Dir, cmd.Stderr = dir, &complaints
	cmd.Env = append(append(cmd.Environ(), "GOPROXY=off", "GOWORK=off"), env...)
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s%s", err, output, &complaints)
	}
	return string(output)
}

func programsIn(t *testing.T, page string) (programs []string) {
	t.Helper()
	for _, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, page), -1) {
		if strings.Contains(block[1], "package main") {
			programs = append(programs, block[1])
		}
	}
	return programs
}

func TestEveryProgramInTheDocsRuns(t *testing.T) {
	pages, err := filepath.Glob(root + "/docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("found no docs (%v)", err)
	}
	for _, page := range append(pages, root+"/README.md") {
		for _, program := range programsIn(t, page) {
			t.Run(filepath.Base(page), func(t *testing.T) { goRun(t, program, nil) })
		}
	}
}

func TestTheFirstProgramFindsItsAnswerWithoutMPIOrHDF5(t *testing.T) {
	programs := programsIn(t, root+"/docs/install.md")
	if len(programs) == 0 {
		t.Fatal("install.md has no Go program")
	}
	output := goRun(t, programs[0], []string{"CGO_ENABLED=0"})
	var l1 float64
	if _, err := fmt.Sscanf(output, "error in v2: %g", &l1); err != nil || !(l1 > 0 && l1 < 1e-3) {
		t.Errorf("want the small error of a smooth wave (%v), got:\n%s", err, output)
	}
}

func TestThePromisedNamesWork(t *testing.T) {
	// The run starts with rho = 1/r², and the cell that is read has r = 0.25·8^(10.5/16).
	const want = `wave: mass 1.154701, error below 1e-3: true
case: [32 1 1] cells
snapshot: step 0, [16 6 1] cells, rho 1.044
history: 5 rows
basis: true
`
	if got := goRun(t, read(t, "testdata/names/main.go"), nil, absolute(t, "../e2e/testdata/8d43587/stopped")); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}
