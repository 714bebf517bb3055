package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"rmhd/internal/run/preflight"
	"rmhd/internal/testing/testbin"
	"rmhd/io/casefile"
)

// inShell runs a script in which "$@" is rmhd with the arguments of the line.
func inShell(t *testing.T, script, line string) testbin.Result {
	t.Helper()
	args := append([]string{"-c", script, "sh", testbin.Path(t)}, strings.Fields(line)...)
	return testbin.Start(t, testbin.Program(t, alone, "sh", args...))()
}

func TestLostOutputFailsEveryCommand(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	for _, line := range []string{
		"run alfven mesh.cells=16 --wall-time 01:00:00 --out " + dir, "plot " + dir, "export " + dir, "diff " + dir + " " + dir,
		"check alfven", "cases", "cases blast", "exact alfven", "version", "--help", "completion bash", "bench --cells 16 --steps 1",
	} {
		r := inShell(t, `"$@" >/dev/full`, line)
		if r.Status == 0 || strings.Count(r.Stderr, "rmhd: ") != 1 || !strings.Contains(r.Stderr, "standard output") {
			t.Errorf("%s: status %d after %q", line, r.Status, r.Stderr)
		}
	}
	if summaryOf(dir).Steps == 0 {
		t.Error("the run was lost with its log")
	}
}

func TestWhatExceedsAUlimitIsRefusedInOneLine(t *testing.T) {
	t.Parallel()
	out := " --out " + filepath.Join(t.TempDir(), "out")
	for _, limit := range []string{"ulimit -v", "ulimit -d"} {
		script := "export GOMAXPROCS=2; " + limit + ` 2000000; exec "$@"`
		for _, line := range []string{
			"run blast mesh.cells=[2600,2600]" + out, "check blast mesh.cells=[2600,2600]", "bench --cells 2600,2600", "exact riemann-1 mesh.cells=1.5e7",
		} {
			oneMessage(t, inShell(t, script, line), 2, "of memory", limit)
		}
		inShell(t, script, "run alfven mesh.cells=16 --overwrite"+out).Expect(t, 0)
	}
	oneMessage(t, testbin.Run(t, alone, "exact", "riemann-1", "mesh.cells=1e12"), 2, "of memory")
}

func TestTheMemoryOfARunCountsItsSeed(t *testing.T) {
	t.Parallel()
	seed := filepath.Join(finish(t, alone, "blast mesh.cells=[32,32] time.max_steps=1"), "snap_00000.h5")
	bytes := func(overrides ...string) int64 {
		return must(preflight.NewPlan(must(casefile.Load("blast", append(overrides, "mesh.cells=[16,16]")...)), 1, 1)).RankBytes
	}
	if extra := bytes("initial.file="+seed) - bytes(); extra < 8*8*32*32 {
		t.Errorf("eight fields of 32² cells add only %d bytes", extra)
	}
}

func TestPicturesAndVerifyRespectAUlimit(t *testing.T) {
	t.Parallel()
	dir := finish(t, alone, "blast mesh.cells=[16,16] time.max_steps=1")
	for _, line := range []string{"plot --dpi 600 " + dir, "verify"} {
		oneMessage(t, inShell(t, `export GOMAXPROCS=2; ulimit -d 290000; exec "$@"`, line), 2, "of memory", "ulimit -d")
	}
}

func TestAnalysesRespectAUlimit(t *testing.T) {
	t.Parallel()
	const tight = `export GOMAXPROCS=2; ulimit -d 290000; exec "$@"`
	line := finish(t, alone, "alfven mesh.cells=300000 scheme.name=ES1 scheme.basis=fluid time.max_steps=1")
	cube := finish(t, alone, "blast-3d mesh.cells=[8,8,8] time.max_steps=1")
	for _, command := range []string{
		"export --field divb " + line, "export --field log_(2*divb) " + line, "diff --field divb " + line + " " + line,
		"plot --field divb " + line, "spectrum --field divb " + line, "image --pixels 4096 --out - " + cube,
	} {
		oneMessage(t, inShell(t, tight, command), 2, "of memory", "ulimit -d")
	}
	inShell(t, tight, "diff --field rho "+line+" "+line).Expect(t, 0)
}

func TestAUlimitTooLowToStartIsRefusedInOneLine(t *testing.T) {
	t.Parallel()
	for limit, sizes := range map[string][]string{"ulimit -v": {"300000", "1000000", "1300000"}, "ulimit -d": {"60000", "130000"}} {
		for _, size := range sizes {
			oneMessage(t, inShell(t, limit+" "+size+`; exec "$@"`, "version"), 2, "of memory", limit)
		}
	}
}
