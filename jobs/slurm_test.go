//go:build cluster

package jobs_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"rmhd/cases"
	"rmhd/internal/testing/testbin"
	"rmhd/io/snapshot"
	"rmhd/jobs/internal/testslurm"
)

// user works in a folder of its own, on a real Slurm.
type user struct {
	*testing.T
	cluster *testslurm.Cluster
	dir     string
}

func TestOnSlurm(t *testing.T) {
	cluster := testslurm.Start(t)
	for _, scenario := range []struct {
		name string
		play func(user)
	}{
		{"a printed script runs on 4 ranks", printedScript},
		{"a run cut off by its time limit ends with the same bits", timeLimit},
		{"a failing case is not requeued", failure},
		{"a cancelled job with threads is not requeued", cancel},
		{"a limit that is lowered later is met", loweredLimit},
		{"preemption that requeues", preemption("main")},
		{"preemption that cancels after a grace time", preemption("grace")},
		{"preemption that cancels at once", preemption("abrupt")},
		{"the ranks get the script's environment after --export=NONE", exportNone},
		{"a job is not steered by the place that it is submitted from", fromInside},
		{"a run starts in an interactive shell", interactiveShell},
		{"a scaling study reaches its report", study},
	} {
		t.Run(scenario.name, func(t *testing.T) {
			u := user{t, cluster, t.TempDir()}
			defer u.showLogs()
			defer cluster.Drain(t)
			scenario.play(u)
		})
	}
}

func (u user) showLogs() {
	logs, err := filepath.Glob(filepath.Join(u.dir, "slurm-*.out"))
	for _, log := range logs {
		u.Logf("%s (%v):\n%s", log, err, read(u.T, log))
	}
}

func (u user) run(program string, args ...string) testbin.Result {
	u.Helper()
	cmd := u.cluster.Command(u.T, program, args...)
	cmd.Dir = u.dir
	return testbin.Start(u.T, cmd)()
}

func (u user) rmhd(line string, more ...string) testbin.Result {
	u.Helper()
	return u.run(testbin.Path(u.T), append(strings.Fields(line), more...)...)
}

// submit queues a job on 4 ranks that writes to the folder "run", and returns its id.
func (u user) submit(line string, more ...string) string {
	u.Helper()
	output := u.rmhd("job --submit --ranks-per-node 4 --out run "+line, more...).Expect(u.T, 0).Stdout
	return strings.TrimSpace(strings.TrimPrefix(output, "Submitted batch job"))
}

const small = "orszag-tang mesh.cells=[25,19] "

// startEndless returns a job that is stepping, and would be for five minutes.
// Its ranks are few and do not yield: ranks that yield to each other in a
// session of their own can keep Slurm's clients off the CPUs until they time out.
func (u user) startEndless(flags string) string {
	u.Helper()
	job := u.submit(small+"time.end=1e8 output.times=[0.1] --time 25m --margin 20m --ranks-per-node 2 "+flags,
		"--setup=export OMPI_MCA_mpi_yield_when_idle=0")
	testslurm.WaitFor(u.T, "the first steps", func() bool {
		_, err := os.Stat(filepath.Join(u.dir, "run", snapshot.Name(1)))
		return err == nil || !u.active(job)
	})
	return job
}

func (u user) active(job string) bool {
	return !slices.Contains([]string{"COMPLETED", "FAILED", "CANCELLED", "PREEMPTED", "TIMEOUT"}, u.cluster.Field(u.T, job, "State"))
}

// expectEnd waits until the queue is empty, and checks what Slurm says of the job.
func (u user) expectEnd(job string, facts ...string) {
	u.Helper()
	u.cluster.WaitUntilEmpty(u.T)
	u.run("scontrol", "show", "job", job).Expect(u.T, 0, facts...)
}

// holdAfterRequeue waits for the job to be queued again, and keeps it there.
func (u user) holdAfterRequeue(job string) {
	u.Helper()
	testslurm.WaitFor(u.T, "the requeue", func() bool {
		if !u.active(job) {
			u.Fatalf("the job has ended:\n%s", u.run("scontrol", "show", "job", job).Output())
		}
		return u.cluster.Field(u.T, job, "RestartCnt") != "0"
	})
	u.cluster.Run(u.T, "scontrol", "hold", job)
	testslurm.WaitFor(u.T, "the attempt to end", func() bool { return u.cluster.Field(u.T, job, "State") == "PENDING" })
}

// expectStopped checks that the last attempt stopped for a reason, with a checkpoint, and returns its step.
func (u user) expectStopped(reason string) int {
	u.Helper()
	s := readSummary(u.T, u.dir, "run")
	checkpoints, err := snapshot.ListCheckpoints(filepath.Join(u.dir, "run"))
	if s.Status != "stopped" || !regexp.MustCompile(reason).MatchString(s.Reason) || len(checkpoints) == 0 {
		u.Fatalf("%s because of %q with checkpoints %v (%v), want stopped by %s", s.Status, s.Reason, checkpoints, err, reason)
	}
	return s.Steps
}

func printedScript(u user) {
	const name = `it's "a" <&> $x %j # \ name`
	const file, out = name + "\n.toml", name + "\nrun"
	text, _ := cases.Text("orszag-tang")
	write(u.T, filepath.Join(u.dir, file), string(text))
	script := u.rmhd("job --ranks-per-node 4", "--name", name, "--out", out, "--directive=--comment="+name,
		file, "mesh.cells=[25,19]", "time.end=0.5").Expect(u.T, 0).Stdout
	write(u.T, filepath.Join(u.dir, "job.sbatch"), script)
	job := strings.TrimSpace(u.run("sbatch", "--parsable", "job.sbatch").Expect(u.T, 0).Stdout)
	u.expectEnd(job, "JobState=COMPLETED", "ExitCode=0:0", "Restarts=0", "JobName="+name+"\n", "Comment="+name)
	if s := readSummary(u.T, u.dir, out); s.Ranks != 4 || s.Threads != 1 || s.Time != 0.5 {
		u.Errorf("%d ranks of %d threads reached t = %g", s.Ranks, s.Threads, s.Time)
	}
}

// timeLimit cannot know how many steps fit into an attempt. So the case has no
// end until the first attempt is over, and then one a few steps further on.
func timeLimit(u user) {
	text, _ := cases.Text("orszag-tang")
	endAt := func(steps int) {
		write(u.T, filepath.Join(u.dir, "case.toml"), strings.Replace(string(text), "[time]\n", fmt.Sprintf("[time]\nmax_steps = %d\n", steps), 1))
	}
	const settings = "case.toml mesh.cells=[25,19] time.end=1e8 "
	endAt(1e9)
	job := u.submit(settings + "--time 5m --margin 4m52s")
	u.holdAfterRequeue(job)
	cut := u.expectStopped("wall")
	endAt(cut + 20)
	u.cluster.Run(u.T, "scontrol", "release", job)
	u.expectEnd(job, "JobState=COMPLETED", "ExitCode=0:0")
	if s := readSummary(u.T, u.dir, "run"); s.FirstStep < cut || s.Steps != cut+20 {
		u.Fatalf("the last attempt went from step %d to %d, after a cut at %d", s.FirstStep, s.Steps, cut)
	}
	u.rmhd("run --threads 1 --out unbroken "+settings).Expect(u.T, 0)
	expectSameRun(u.T, filepath.Join(u.dir, "run"), filepath.Join(u.dir, "unbroken"))
}

func failure(u user) {
	job := u.submit("balsara-3 mesh.cells=[64] scheme.name=ES5 scheme.positivity=false")
	u.expectEnd(job, "JobState=FAILED", "ExitCode=1:0", "Restarts=0")
}

func cancel(u user) {
	job := u.startEndless("--threads 2")
	u.cluster.Run(u.T, "scancel", job)
	u.expectEnd(job, "JobState=CANCELLED", "Restarts=0", "CPUs/Task=2")
	u.expectStopped("TERM")
	if s := readSummary(u.T, u.dir, "run"); s.Ranks != 2 || s.Threads != 2 {
		u.Errorf("it ran on %d ranks of %d threads", s.Ranks, s.Threads)
	}
}

// loweredLimit moves the limit so near that Slurm's warning is due at once.
func loweredLimit(u user) {
	job := u.startEndless("--ranks-per-node 1")
	u.cluster.Run(u.T, "scontrol", "update", "JobId="+job, "TimeLimit=9")
	u.holdAfterRequeue(job)
	u.expectStopped("USR1")
}

func preemption(partition string) func(user) {
	return func(u user) {
		job := u.startEndless("--partition " + partition)
		u.cluster.Run(u.T, "sbatch", "--partition=urgent", "--ntasks=4", "--wrap=true")
		u.holdAfterRequeue(job)
		u.expectStopped("TERM")
	}
}

// Only the script's own PATH finds rmhd, as only a module's would.
func exportNone(u user) {
	setup := "--setup=export PATH=" + filepath.Dir(testbin.Path(u.T)) + ":$PATH SLURM_CONF=" + u.cluster.Configuration()
	script := u.rmhd("job --relocatable --directive=--export=NONE --out run "+small+"time.max_steps=2 --mpi none", setup).Expect(u.T, 0).Stdout
	write(u.T, filepath.Join(u.dir, "job.sbatch"), script)
	u.expectEnd(strings.TrimSpace(u.run("sbatch", "--parsable", "job.sbatch").Expect(u.T, 0).Stdout), "JobState=COMPLETED")
}

func fromInside(u user) {
	job := testbin.Path(u.T) + " job " + small + "time.max_steps=2 --ranks-per-node 2 " +
		"--mpi pmix --account mine --directive=--mem-per-cpu=200 --out "
	const inherited = "set -f; export SLURM_MEM_PER_NODE=300; "
	submitted := u.run("srun", "--mpi=none", "-n", "1", "sh", "-c",
		inherited+"SBATCH_ACCOUNT=other SBATCH_TIMELIMIT=1 "+job+"submitted --time 20m --submit").Expect(u.T, 0)
	u.expectEnd(strings.TrimSpace(strings.TrimPrefix(submitted.Stdout, "Submitted batch job")),
		"JobState=COMPLETED", "Account=mine", "TimeLimit=00:20:00")
	printed := u.run("sh", "-c", inherited+job+"printed | sbatch --parsable").Expect(u.T, 0)
	u.expectEnd(strings.TrimSpace(printed.Stdout), "JobState=COMPLETED")
}

// script gives srun a terminal. In the shell, a plain command is a run of one rank and srun starts several.
func interactiveShell(u user) {
	line := testbin.Path(u.T) + " run " + small + "time.max_steps=2 --threads 1 --out "
	for _, plugin := range []string{"none", "pmix"} {
		commands := fmt.Sprintf("%[1]s%[2]s-alone; srun --overlap --mpi=pmix -n 2 %[1]s%[2]s-both; exit", line, plugin)
		u.run("script", "-qec", fmt.Sprintf("srun --pty --mpi=%s -n 2 bash --norc -c 'set -fm; [ $SLURM_PROCID = 0 ] || exit 0; %s'", plugin, commands),
			"/dev/null").Expect(u.T, 0)
		if alone, both := readSummary(u.T, u.dir, plugin+"-alone"), readSummary(u.T, u.dir, plugin+"-both"); alone.Ranks != 1 || both.Ranks != 2 {
			u.Errorf("with --mpi=%s the runs had %d and %d ranks", plugin, alone.Ranks, both.Ranks)
		}
	}
}

func study(u user) {
	u.rmhd("scaling strong "+small+"--ranks 1,2,4 --ranks-per-node 4 --steps 5 --repeats 2 --out study --submit").Expect(u.T, 0, "4 ranks: submitted")
	u.cluster.WaitUntilEmpty(u.T)
	u.Log(u.rmhd("scaling report study").Expect(u.T, 0, "Strong scaling", "Prediction from a model", "scaling.png").Stdout)
	dir := filepath.Join(u.dir, "study")
	expectColumns(u.T, dir, map[string]string{"ranks": "1 2 4", "status": "ok ok ok", "repeats": "2 2 2", "steps": "5 5 5"})
	crowded := func(ranks int) string { return strconv.FormatBool(ranks > runtime.NumCPU()) }
	expectColumns(u.T, dir, map[string]string{"oversubscribed": "false " + crowded(2) + " " + crowded(4)})
}
