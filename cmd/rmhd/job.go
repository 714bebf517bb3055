package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"rmhd/jobs"
)

func newJobCommand() *cobra.Command {
	var job jobs.Job
	var site siteFlags
	var submit, relocatable bool
	cmd := &cobra.Command{
		Use:   "job CASE [KEY=VALUE ...]",
		Short: "Print or submit a Slurm job that queues itself until the run is complete",
		Long: `Job checks a case and its layout, and prints an sbatch script or submits it.

The job writes a checkpoint ahead of its time limit, or when it is preempted, and
queues itself again. It does not after a failure, a cancel, or an attempt that
took no step. Settings come from the site file, and flags override them.`,
		Example: `  rmhd job orszag-tang mesh.cells=[4096,4096] --nodes 4 --ranks-per-node 128 --time 4h > ot.sbatch
  rmhd job shock-cloud --site cluster.toml --directive=--qos=long --submit`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			job.Case, job.Overrides = args[0], args[1:]
			if job.Site, err = site.resolve(cmd); err != nil {
				return err
			}
			if !relocatable {
				if job.Binary, err = os.Executable(); err != nil {
					return err
				}
			}
			return printOrSubmit(cmd, job, submit)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&submit, "submit", false, "queue the script with sbatch instead of printing it")
	flags.StringVar(&job.Out, "out", "", "the run's folder `DIR` (default out/CASE)")
	flags.StringVar(&job.Name, "name", "", "the job's `NAME` in the queue (default the case's)")
	flags.BoolVar(&relocatable, "relocatable", false, "name no path of this machine: use the rmhd on the PATH, in the folder of submission")
	flags.IntVar(&site.Nodes, "nodes", 0, "`N` nodes (default 1)")
	flags.StringVar(&site.Margin, "margin", "", "`TIME` kept free for the last checkpoint (default 5m, at most a quarter of --time)")
	site.register(cmd, "1")
	return cmd
}

func printOrSubmit(cmd *cobra.Command, job jobs.Job, submit bool) error {
	if submit {
		id, err := job.Submit(cmd.Context(), cmd.ErrOrStderr())
		if err == nil {
			fmt.Fprintln(cmd.OutOrStdout(), "Submitted batch job", id)
		}
		return err
	}
	script, err := job.Script(cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), script)
	return err
}
