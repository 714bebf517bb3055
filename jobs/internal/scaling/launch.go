package scaling

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"rmhd/internal/platform/whole"
	"rmhd/internal/run/preflight"
	"rmhd/jobs/internal/slurm"
)

// Series is a study that is about to run.
type Series struct {
	Study
	Resources slurm.Resources
	// Runs holds the call for each entry of Ranks.
	Runs []slurm.Run
	// Log is told of each run or job as it starts.
	Log io.Writer
}

// Submit queues one job for each point. Its script and log stay in the point's folder.
func (s Series) Submit(ctx context.Context) error {
	var refusals []error
	for i, ranks := range s.Ranks {
		dir := s.pointDir(ranks)
		name := fmt.Sprintf("%s-%s-%d", s.Name, s.Kind(), ranks)
		script := slurm.SeriesScript(s.Resources, s.Runs[i], name, ranks, dir, s.runNames())
		if err := whole.WriteBytes(filepath.Join(dir, scriptFile), []byte(script)); err != nil {
			return err
		}
		id, err := slurm.Submit(ctx, script, dir, s.Log)
		if err != nil {
			refusals = append(refusals, fmt.Errorf("%s: %w", countRanks(ranks), err))
			continue
		}
		fmt.Fprintf(s.Log, "%s: submitted batch job %s\n", countRanks(ranks), id)
	}
	return errors.Join(refusals...)
}

// Launch makes the runs one after another, with a launcher such as mpirun. A
// failed run ends its point and is left for the report to name.
func (s Series) Launch(ctx context.Context, launcher []string) error {
	for i, ranks := range s.Ranks {
		for _, name := range s.runNames() {
			fmt.Fprintf(s.Log, "%s: %s\n", countRanks(ranks), name)
			out := filepath.Join(s.pointDir(ranks), name)
			status, err := record(ctx, s.command(ctx, launcher, s.Runs[i], ranks, out), out)
			if err != nil {
				return err
			}
			if status != 0 {
				break
			}
		}
	}
	return nil
}

func (s Series) command(ctx context.Context, launcher []string, run slurm.Run, ranks int, out string) *exec.Cmd {
	threads := s.Resources.Threads
	args := slices.Concat(launcher[1:],
		[]string{"-n", strconv.Itoa(ranks), run.Binary, "run", "--out=" + out, "--threads=" + strconv.Itoa(threads)},
		run.Words())
	cmd := exec.CommandContext(ctx, launcher[0], args...)
	// Later entries win, so the user's own settings stay.
	cmd.Env = slices.Concat(slurm.SignalEnvironment(), openMPIEnvironment(ranks, threads), os.Environ())
	// SIGTERM lets the launcher end its ranks; SIGKILL would orphan them.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 30 * time.Second
	return cmd
}

// openMPIEnvironment makes Open MPI 4 and 5 start any number of ranks, as other
// launchers do, and keeps it from binding the threads of a rank to one core.
func openMPIEnvironment(ranks, threads int) []string {
	env := []string{"OMPI_MCA_rmaps_base_oversubscribe=1", "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe"}
	if threads > 1 || ranks > runtime.NumCPU() && os.Getenv("SLURM_JOB_ID") == "" {
		env = append(env, "OMPI_MCA_hwloc_base_binding_policy=none", "PRTE_MCA_hwloc_default_binding_policy=none")
	}
	return env
}

// record runs the command, and leaves its log and exit status beside the folder out.
func record(ctx context.Context, cmd *exec.Cmd, out string) (status int, err error) {
	log, err := os.Create(out + slurm.LogSuffix)
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, log.Close()) }()
	cmd.Stdout, cmd.Stderr = log, log
	err = cmd.Run()
	if ctx.Err() != nil {
		return 0, fmt.Errorf("interrupted during %s: the report can show the runs before it", out)
	}
	if _, ran := errors.AsType[*exec.ExitError](err); err != nil && !ran {
		return 0, fmt.Errorf("%s: %w", strings.Join(cmd.Args, " "), err)
	}
	status = cmd.ProcessState.ExitCode()
	return status, whole.WriteBytes(out+slurm.StatusSuffix, fmt.Appendln(nil, status))
}

func countRanks(n int) string { return preflight.Count(n, "rank") }
