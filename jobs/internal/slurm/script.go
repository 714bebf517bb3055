package slurm

import (
	"fmt"
	"strings"
)

// Run is a call of rmhd run.
type Run struct {
	// Binary is the rmhd to start, and WorkDir the folder to start it in. An
	// empty WorkDir is the folder of submission.
	Binary, WorkDir string
	// Arguments are the case and its overrides.
	Arguments []string
}

// Words returns the arguments in a form that no parser takes for flags.
func (r Run) Words() []string {
	for _, word := range r.Arguments {
		if strings.HasPrefix(word, "-") {
			return append([]string{"--"}, r.Arguments...)
		}
	}
	return r.Arguments
}

// SignalEnvironment keeps UCX and PSM from installing signal handlers, which
// clash with those of the Go runtime.
func SignalEnvironment() []string {
	return []string{"UCX_ERROR_SIGNALS=", "IPATH_NO_BACKTRACE=1", "HFI_NO_BACKTRACE=1"}
}

type script struct{ strings.Builder }

func (s *script) linef(format string, args ...any) { fmt.Fprintf(s, format+"\n", args...) }

// option writes a directive, unless its value is empty or zero.
func (s *script) option(name string, value any) {
	if value != "" && value != 0 {
		s.linef("#SBATCH --%s=%s", name, quoteOption(fmt.Sprint(value)))
	}
}

func (s *script) begin(name string, notes []string) {
	s.linef("#!/bin/bash")
	for _, note := range notes {
		s.linef("# %s", oneLine(note))
	}
	s.option("job-name", name)
}

// request writes the directives that all scripts share. The site's own come
// last, so that they win.
func (s *script) request(r Resources, own ...string) {
	s.option("cpus-per-task", r.Threads)
	s.option("time", clock(r.Limit.Total))
	s.option("partition", r.Partition)
	s.option("account", r.Account)
	for _, directive := range append(own, r.directives...) {
		s.linef("#SBATCH %s", directive)
	}
}

func (s *script) prepare(r Resources, run Run) {
	s.linef("")
	if run.WorkDir != "" {
		s.linef("cd %s || exit", quote(run.WorkDir))
	}
	s.linef("export SLURM_EXPORT_ENV=ALL # the ranks get this script's environment, even after --export=NONE")
	s.linef("# Submitted from inside another job, this one may have that one's limit of memory too, and srun refuses two.")
	s.linef(`[[ ${SLURM_MEM_PER_CPU+1}${SLURM_MEM_PER_GPU+1}${SLURM_MEM_PER_NODE+1} == 11* ]] && unset "${!SLURM_MEM_PER_@}"`)
	if len(r.Modules) > 0 {
		s.linef("module load %s || exit", quoteAll(r.Modules))
	}
	for _, line := range r.Setup {
		s.linef("%s", line)
	}
	s.linef("# The signal handlers of UCX and PSM clash with Go's.")
	s.linef("export %s", strings.Join(SignalEnvironment(), " "))
}

// srun starts the ranks. It lets each end by itself, since killing the others
// when the first exits with 75 would change the status; --wait ends the ranks
// that a crashed one leaves behind.
func (s *script) srun(r Resources, run Run, indent, flags, redirect string) {
	mpi := ""
	if r.MPI != "" {
		mpi = " --mpi=" + quote(r.MPI)
	}
	s.linef(`%ssrun%s --cpus-per-task="$SLURM_CPUS_PER_TASK" --cpu-bind=cores --kill-on-bad-exit=0 --wait=60 \`, indent, mpi)
	s.linef(`%s  %s run %s --threads="$SLURM_CPUS_PER_TASK" \`, indent, quote(run.Binary), flags)
	s.linef("%s  %s%s", indent, quoteAll(run.Words()), redirect)
	s.linef("%sstatus=$?", indent)
}

// requeue ends an attempt. Slurm shows a job that it is ending as COMPLETING,
// whatever the cause; only preemption makes the two times equal. Where the
// partition requeues preempted jobs, Slurm has done so already.
const requeue = `
# Status 75 means stopped early. Queue again if this attempt was preempted or
# took a step, and the job is still running or was preempted, not cancelled.
summary() { sed -n "s/^ *\"$1\": \([0-9]*\),$/\1/p" <"$out/summary.json"; }
if [[ $status == 75 ]]; then
  read -r state preempted ended < <(SLURM_TIME_FORMAT=%s squeue -h -j "$SLURM_JOB_ID" -O State,PreemptTime,EndTime)
  if [[ $preempted == [1-9]* || $(summary steps) -gt $(summary first_step) ]] &&
    [[ $state == RUNNING || $state == SIGNALING || $state == COMPLETING && $preempted == "$ended" ]]; then
    scontrol requeue "$SLURM_JOB_ID"
  fi
fi
exit "$status"
`

// JobScript returns a script that continues the run in the folder out, attempt
// after attempt, until it is complete. The notes become its opening comment.
func JobScript(r Resources, run Run, name, out string, notes []string) string {
	var s script
	s.begin(name, notes)
	s.option("nodes", r.Nodes)
	s.option("ntasks-per-node", r.RanksPerNode)
	// The signal stands in for --wall-time if the limit is cut later. Slurm sends
	// it up to a minute early, so it is set behind the start of the margin.
	signal := fmt.Sprintf("--signal=USR1@%d", max(1, int(r.Limit.Margin.Seconds()/2)))
	s.request(r, signal, "--requeue", "--open-mode=append")
	s.prepare(r, run)
	s.linef("\nout=%s", quote(out))
	s.linef("trap : TERM # outlive the ranks, which checkpoint on this signal")
	s.srun(r, run, "", `--restart --out="$out" --wall-time=`+shortDuration(r.Limit.working()), "")
	s.WriteString(requeue)
	return s.String()
}

// The files that lie beside the folder of each run of a series.
const (
	LogSuffix    = ".log"
	StatusSuffix = ".status"
)

// SeriesScript returns a script that makes the same run once in each of the
// named folders under dir, on nodes of its own, and stops at the first failure.
func SeriesScript(r Resources, run Run, name string, ranks int, dir string, folders []string) string {
	var s script
	s.begin(name, nil)
	s.option("ntasks", ranks)
	if r.RanksPerNode > 0 {
		s.option("nodes", (ranks+r.RanksPerNode-1)/r.RanksPerNode)
		// Beside --ntasks this is a limit. Without it, Slurm may fill the first nodes to their last CPU.
		s.option("ntasks-per-node", min(ranks, r.RanksPerNode))
	}
	s.request(r, "--exclusive")
	s.prepare(r, run)
	s.linef("\nfor name in %s; do", quoteAll(folders))
	s.linef("  out=%s/$name", quote(dir))
	s.srun(r, run, "  ", `--overwrite --out="$out"`, ` >"$out`+LogSuffix+`" 2>&1`)
	s.linef(`  echo "$status" >"$out%s"`, StatusSuffix)
	s.linef(`  [[ $status == 0 ]] || exit "$status"`)
	s.linef("done")
	return s.String()
}
