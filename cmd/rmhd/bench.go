package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"rmhd/halo"
	"rmhd/halo/mpi"
	"rmhd/internal/bench"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
)

func newBenchCommand() *cobra.Command {
	o := bench.Options{Duration: 3 * time.Second}
	var scheme string
	var ranks int
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "bench [KEY=VALUE ...]",
		Short: "Measure the cost per cell and stage, and the memory",
		Long: `Time the Orszag-Tang vortex with no output, and split the time by phase. The scheme
is CT5 unless another is chosen. KEY=VALUE overrides any key of that case.
RMHD_VECTOR=avx512, avx2, neon or none picks the kernels to time.`,
		Example: `  rmhd bench --threads 1
  rmhd bench --cells 128,128,128 --scheme EC6 --json
  rmhd bench --ranks 4 scheme.dissipation=roe
  srun rmhd bench --cells 4096,4096`,
		Args: func(*cobra.Command, []string) error {
			if o.Steps < 0 || o.Threads < 0 || o.Threads > mostThreads || ranks < 0 {
				return fmt.Errorf("--steps, --ranks and --threads must not be negative, nor --threads above %d", mostThreads)
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if ranks > 1 && !launchedAsRank() {
				return relaunch(ranks)
			}
			o.Overrides = append([]string{"scheme.name=" + scheme}, args...)
			return withMPI(func(world *mpi.World) error {
				if ranks > 0 && ranks != world.Size() {
					return exit.BadInput(fmt.Errorf("--ranks %d, but the launcher started %d", ranks, world.Size()))
				}
				o.Node = machine.Node(world.Node())
				result, err := bench.Run(world, o)
				switch {
				case err != nil:
					return err
				case world.Rank() != 0:
				case asJSON:
					err = json.NewEncoder(cmd.OutOrStdout()).Encode(result)
				default:
					err = result.Print(cmd.OutOrStdout())
				}
				return halo.Agree(world, err)
			})
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&scheme, "scheme", "auto", "the `NAME` of the scheme; auto is CT5, or ES5 where a basis or dissipation is set")
	flags.StringVar(&o.Cells, "cells", "256,256", "the `SIZE` of the grid: one to three numbers, with commas")
	flags.IntVar(&o.Steps, "steps", 0, "time `N` steps (default: as many as take three seconds)")
	flags.IntVar(&ranks, "ranks", 0, "start `N` ranks with mpirun (default: those of the launcher, or 1)")
	flags.IntVar(&o.Threads, "threads", 0, "use `N` threads in each rank (default: the rank's share of the CPUs)")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// relaunch replaces this process by mpirun with the same command line.
func relaunch(ranks int) error {
	launcher, missing := exec.LookPath("mpirun")
	self, err := os.Executable()
	if err = errors.Join(missing, err); err == nil {
		err = syscall.Exec(launcher, append([]string{"mpirun", "-n", strconv.Itoa(ranks), self}, os.Args[1:]...), os.Environ())
	}
	return exit.BadInput(fmt.Errorf("cannot start %d ranks: %w", ranks, err))
}
