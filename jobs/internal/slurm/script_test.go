package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rmhd/io/summary"
)

// These tests run scripts in real bash, with stand-ins for Slurm's programs, to
// reach every branch quickly. make test-cluster runs them under Slurm itself.

const awkward = "a b 'c' \"d\" <&> $(touch ran) `touch ran` \\ * %j\n#SBATCH --nodes=9\r\xff é"

// playScript runs a script in dir and returns its status. Each stand-in leaves
// its arguments in a file of its name, and then runs the given shell.
func playScript(t *testing.T, dir, script string, standIns map[string]string) int {
	t.Helper()
	bin := t.TempDir()
	for name, body := range standIns {
		text := fmt.Sprintf("#!/bin/bash\nprintf '%%s\\0' \"$@\" >%s\n%s\n", name, body)
		if err := os.WriteFile(filepath.Join(bin, name), []byte(text), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	bash := exec.Command("bash", "-c", script)
	bash.Dir = dir
	bash.Env = []string{"PATH=" + bin + ":" + os.Getenv("PATH"), "SLURM_JOB_ID=7", "SLURM_CPUS_PER_TASK=3"}
	output, err := bash.CombinedOutput()
	t.Logf("%s%v", output, err)
	return bash.ProcessState.ExitCode()
}

// calledWith returns the arguments of a stand-in, or nil if it was not called.
func calledWith(dir, name string) []string {
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return nil
	}
	return strings.Split(strings.TrimSuffix(string(data), "\x00"), "\x00")
}

func mustResolve(t *testing.T, site Site) Resources {
	t.Helper()
	r, err := Resolve(site)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestRequeueDecision(t *testing.T) {
	const running = "echo RUNNING N/A 200"
	for _, c := range []struct {
		name               string
		status, first, end int
		squeue             string
		requeued           bool
	}{
		{"finished", 0, 0, 9, running, false},
		{"failed", 1, 0, 9, running, false},
		{"bad input", 2, 0, 9, running, false},
		{"killed", 137, 0, 9, running, false},
		{"out of time", 75, 9, 10, running, true},
		{"signal still in flight", 75, 0, 9, "echo SIGNALING N/A 200", true},
		{"no progress", 75, 9, 9, running, false},
		{"no first step", 75, 0, 0, running, false},
		{"preempted with grace", 75, 0, 9, "echo RUNNING 100 160", true},
		{"preempted in the set-up", 75, 0, 0, "echo RUNNING 100 160", true},
		{"preempted without grace", 75, 0, 9, "echo COMPLETING 100 100", true},
		{"requeued by Slurm", 75, 0, 9, "echo COMPLETING 100 NONE", false},
		{"cancelled", 75, 0, 9, "echo COMPLETING N/A 100", false},
		{"cancelled during grace", 75, 0, 9, "echo COMPLETING 100 130", false},
		{"state unknown", 75, 0, 9, "exit 1", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			data, err := summary.Summary{FirstStep: c.first, Steps: c.end}.Encode()
			if err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(filepath.Join(dir, summary.FileName), data, 0o666); err != nil {
				t.Fatal(err)
			}
			script := JobScript(mustResolve(t, Site{}), Run{Binary: "rmhd", Arguments: []string{"blast"}}, "blast", ".", nil)
			// Slurm signals the script too when it ends a job.
			srun := fmt.Sprintf("kill -TERM $PPID; exit %d", c.status)
			status := playScript(t, dir, script, map[string]string{"srun": srun, "squeue": c.squeue, "scontrol": ""})
			requeued := slices.Equal(calledWith(dir, "scontrol"), []string{"requeue", "7"})
			if status != c.status || requeued != c.requeued {
				t.Errorf("status %d and requeued %t, want %d and %t", status, requeued, c.status, c.requeued)
			}
		})
	}
}

func TestNamesStayText(t *testing.T) {
	for _, name := range []string{awkward, "it's <&> ~ {a,b} !x", "mesh.cells=[8,8]"} {
		dir := filepath.Join(t.TempDir(), name)
		if err := os.Mkdir(dir, 0o777); err != nil {
			t.Fatal(err)
		}
		r := mustResolve(t, Site{Time: "2h", Modules: []string{name}, MPI: name})
		script := JobScript(r, Run{Binary: name, WorkDir: dir, Arguments: []string{"-" + name, name}}, name, name, []string{name})
		srun := `[[ ${UCX_ERROR_SIGNALS-unset}$IPATH_NO_BACKTRACE$HFI_NO_BACKTRACE == 11 ]]`
		if status := playScript(t, t.TempDir(), script, map[string]string{"srun": srun, "module": ""}); status != 0 {
			t.Fatalf("status %d from\n%s", status, script)
		}
		want := []string{
			"--mpi=" + name, "--cpus-per-task=3", "--cpu-bind=cores", "--kill-on-bad-exit=0", "--wait=60",
			name, "run", "--restart", "--out=" + name, "--wall-time=1h55m", "--threads=3", "--", "-" + name, name,
		}
		if got := calledWith(dir, "srun"); !slices.Equal(got, want) {
			t.Errorf("srun got\n%q, want\n%q", got, want)
		}
		if got := calledWith(dir, "module"); !slices.Equal(got, []string{"load", name}) {
			t.Errorf("module got %q", got)
		}
		if calledWith(dir, "ran") != nil || strings.Contains(script, "\n#SBATCH --nodes=9") || strings.Contains(script, "\r") {
			t.Errorf("a name became code in\n%s", script)
		}
	}
}

func TestMissingModuleEndsTheJob(t *testing.T) {
	dir := t.TempDir()
	script := JobScript(mustResolve(t, Site{Modules: []string{"hdf5"}}), Run{Binary: "rmhd"}, "a", "a", nil)
	if status := playScript(t, dir, script, map[string]string{"module": "exit 3", "srun": ""}); status != 3 || calledWith(dir, "srun") != nil {
		t.Errorf("status %d, srun called with %q", status, calledWith(dir, "srun"))
	}
}

func TestSeriesStopsAtAFailure(t *testing.T) {
	dir := t.TempDir()
	script := SeriesScript(mustResolve(t, Site{RanksPerNode: 4}), Run{Binary: "rmhd"}, "a", 9, dir, []string{"one", "two", "three"})
	if !strings.Contains(script, "--ntasks=9\n#SBATCH --nodes=3\n#SBATCH --ntasks-per-node=4\n") {
		t.Errorf("9 ranks need 3 nodes of 4:\n%s", script)
	}
	if status := playScript(t, dir, script, map[string]string{"srun": `[[ $* != */two* ]] || exit 5`}); status != 5 {
		t.Errorf("status %d, want 5", status)
	}
	for name, want := range map[string]string{"one": "0\n", "two": "5\n", "three": ""} {
		if got := strings.Join(calledWith(dir, name+StatusSuffix), ""); got != want {
			t.Errorf("status of %s is %q, want %q", name, got, want)
		}
	}
}
