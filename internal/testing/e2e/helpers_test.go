// Package e2e tests the rmhd command as users run it, on real MPI ranks.
package e2e

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"rmhd/internal/testing/mpitest"
	"rmhd/internal/testing/testbin"
	"rmhd/io/snapshot"
	"rmhd/io/summary"
)

func TestMain(m *testing.M) { testbin.Main(m) }

// alone, as a rank count, starts rmhd with no launcher.
const alone = 0

// must unwraps a result that only a broken test set-up can lack.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// runArgs takes the rest of a run's command line as words separated by spaces.
func runArgs(dir, line string) []string {
	return append([]string{"run", "--out", dir}, strings.Fields(line)...)
}

func run(t *testing.T, ranks int, dir, line string) testbin.Result {
	t.Helper()
	return testbin.Run(t, ranks, runArgs(dir, line)...)
}

// finish runs to the end in a new folder, and returns that.
func finish(t *testing.T, ranks int, line string) string {
	t.Helper()
	dir := t.TempDir()
	run(t, ranks, dir, line).Expect(t, 0)
	return dir
}

func summaryOf(dir string) summary.Summary { return must(summary.Read(dir)) }

func checkpointsOf(dir string) []string { return must(snapshot.ListCheckpoints(dir)) }

// contents returns every file of a folder.
func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

// untouched fails the test if the action changes the folder.
func untouched(t *testing.T, dir string, action func()) {
	t.Helper()
	before := contents(dir)
	if action(); !maps.Equal(before, contents(dir)) {
		t.Fatalf("the folder has changed, and now holds %v", slices.Sorted(maps.Keys(contents(dir))))
	}
}

// sameResults demands the same bits in history.csv, run.xdmf and every field of every snapshot.
func sameResults(t *testing.T, dir, reference string) {
	t.Helper()
	got, want := contents(dir), contents(reference)
	for _, name := range []string{"history.csv", "run.xdmf"} {
		if got[name] != want[name] {
			t.Fatalf("%s differs: %s", name, firstDifference(got[name], want[name]))
		}
	}
	paths := must(snapshot.List(reference))
	if n := len(must(snapshot.List(dir))); n != len(paths) {
		t.Fatalf("%d snapshots, want %d", n, len(paths))
	}
	for _, path := range paths {
		sameFields(t, filepath.Join(dir, filepath.Base(path)), path)
	}
	for name := range got {
		if strings.HasSuffix(name, ".tmp") || strings.Contains(name, "lock") {
			t.Errorf("%s is left over", name)
		}
	}
}

func firstDifference(got, want string) string {
	a, b := strings.Split(got, "\n"), strings.Split(want, "\n")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return fmt.Sprintf("line %d is\n%s\nwant\n%s", i+1, a[i], b[i])
		}
	}
	return fmt.Sprintf("%d lines, want %d", len(a), len(b))
}

func sameFields(t *testing.T, path, reference string) {
	t.Helper()
	got, want := must(snapshot.Open(path)), must(snapshot.Open(reference))
	for _, name := range want.Fields() {
		if !slices.EqualFunc(must(got.ReadAll(name)), must(want.ReadAll(name)), sameBits) {
			t.Errorf("%s differs in %s", name, filepath.Base(path))
		}
		for level := 1; level <= want.Levels().Finest(); level++ {
			if !got.Levels().Equal(want.Levels()) || !slices.EqualFunc(granulesOf(t, got, name, level), granulesOf(t, want, name, level), sameBits) {
				t.Errorf("%s differs on level %d of %s", name, level, filepath.Base(path))
			}
		}
	}
	check(t, errors.Join(got.Close(), want.Close()))
}

func granulesOf(t *testing.T, file *snapshot.File, name string, level int) []float64 {
	t.Helper()
	count := len(file.Levels().Granules(level))
	values := make([]float64, count*file.GranuleCells())
	check(t, file.ReadGranules(name, level, 0, count, values))
	return values
}

// job is a run in the background, whose ranks have noted their process numbers.
type job struct {
	t    *testing.T
	cmd  *exec.Cmd
	wait func() testbin.Result
	pids string
}

func start(t *testing.T, ranks int, dir, line string) job {
	t.Helper()
	j := job{t: t, pids: t.TempDir()}
	const script = `echo $$ > "$0/${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}"; exec "$@"`
	j.cmd = testbin.Program(t, ranks, "sh", append([]string{"-c", script, j.pids, testbin.Path(t)}, runArgs(dir, line)...)...)
	j.wait = testbin.Start(t, j.cmd)
	return j
}

func (j job) pid(rank int) int {
	j.t.Helper()
	path := filepath.Join(j.pids, strconv.Itoa(rank))
	awaitText(j.t, path, "\n")
	return must(strconv.Atoi(strings.TrimSpace(string(must(os.ReadFile(path))))))
}

func (j job) signal(rank int, signal syscall.Signal) {
	j.t.Helper()
	check(j.t, syscall.Kill(j.pid(rank), signal))
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(mpitest.TimeLimit); !happened(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

func awaitText(t *testing.T, path, text string) {
	t.Helper()
	await(t, path, func() bool {
		data, err := os.ReadFile(path)
		return err == nil && bytes.Contains(data, []byte(text))
	})
}

func awaitFirstStep(t *testing.T, dir string) {
	t.Helper()
	awaitText(t, filepath.Join(dir, "history.csv"), "\n1,")
}

// endless runs until it is stopped.
const endless = "orszag-tang mesh.cells=[24,20] time.end=1e6 output.times=[0.05,0.3,1] "

// continuesExactly restarts an endless run for a few steps past a step, and compares it with an unbroken one.
func continuesExactly(t *testing.T, ranks int, dir, line string, step int) {
	t.Helper()
	line += fmt.Sprintf(" time.max_steps=%d", step+5)
	run(t, ranks, dir, line+" --restart").Expect(t, 0, "restarting from")
	sameResults(t, dir, finish(t, alone, line+" --threads 1 checkpoint.interval=never"))
}
