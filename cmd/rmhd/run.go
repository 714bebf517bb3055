package main

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"rmhd/halo/mpi"
	"rmhd/internal/platform/machine"
	"rmhd/internal/run"
	"rmhd/internal/text/duration"
)

func newRunCommand() *cobra.Command {
	var o run.Options
	var wallTime time.Duration
	cmd := &cobra.Command{
		Use:   "run CASE [KEY=VALUE ...]",
		Short: "Run a case, alone or on MPI ranks",
		Long: `Run a case file or a built-in case. KEY=VALUE overrides any of its keys.

SIGTERM, SIGINT or SIGUSR1 to any rank stops the run with a checkpoint.
Exit status: 0 finished, 1 failed, 2 bad input, 75 stopped early with a checkpoint.`,
		Example: `  rmhd run orszag-tang mesh.cells=[128,128]
  mpirun -n 8 rmhd run my-case.toml scheme.name=EC6 --out ec6
  srun rmhd run shock-cloud --restart --wall-time 1h55m`,
		Args: func(cmd *cobra.Command, args []string) error {
			return errors.Join(needsCase(cmd, args), checkRunFlags(o))
		},
		ValidArgsFunction: completeCase,
		RunE: func(cmd *cobra.Command, args []string) error {
			o.Source, o.Overrides, o.Signals = args[0], args[1:], run.CatchSignals()
			o.Stdout, o.Stderr, o.Terminal = cmd.OutOrStdout(), cmd.ErrOrStderr(), onTerminal()
			if wallTime > 0 {
				o.Deadline = run.Deadline(wallTime)
			}
			return withMPI(func(world *mpi.World) error {
				o.Node = machine.Node(world.Node())
				return run.Run(world, o)
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&o.Dir, "out", "", "write the results into `DIR` (default out/NAME, after the case)")
	flags.BoolVar(&o.Restart, "restart", false, "continue from the newest good checkpoint, or start if there is no run")
	flags.BoolVar(&o.Overwrite, "overwrite", false, "replace an existing run; other files in the folder stay")
	flags.IntVar(&o.Threads, "threads", 0, "use `N` threads in each rank (default: the rank's share of the CPUs)")
	flags.Var((*duration.Flag)(&wallTime), "wall-time", "stop with a checkpoint before this `TIME` has passed, as in 1h55m or 01:55:00")
	flags.StringVar(&o.Profile, "cpuprofile", "", "write rank 0's CPU profile to `FILE`, for go tool pprof")
	return cmd
}

func checkRunFlags(o run.Options) error {
	switch {
	case o.Restart && o.Overwrite:
		return errors.New("--restart continues a run and --overwrite replaces it: give only one")
	case o.Threads == 0:
		return nil
	}
	return checkCount("--threads", o.Threads, mostThreads)
}

const mostThreads = 4096

func checkCount(flag string, n, most int) error {
	if n < 1 || n > most {
		return fmt.Errorf("%s %d: it must be from 1 to %d", flag, n, most)
	}
	return nil
}

// onTerminal reports whether a person watches the output. Open MPI gives a rank
// a terminal even in a batch job, so there the launcher's own output decides.
func onTerminal() bool {
	if !term.IsTerminal(int(os.Stdout.Fd())) || os.Getenv("TERM") == "dumb" {
		return false
	}
	if !launchedAsRank() {
		return true
	}
	rank, err := os.Readlink("/proc/self/fd/1")
	launcher, unseen := os.Readlink(fmt.Sprintf("/proc/%d/fd/1", os.Getppid()))
	// A parent with the same terminal is only a wrapper script.
	return err == nil && unseen == nil && launcher != rank &&
		(strings.HasPrefix(launcher, "/dev/pts/") || strings.HasPrefix(launcher, "/dev/tty"))
}
