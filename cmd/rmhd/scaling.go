package main

import (
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"rmhd/internal/text/duration"
	"rmhd/jobs"
)

func newScalingCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "scaling",
		Short: "Run and report strong and weak scaling studies",
		Example: `  rmhd scaling strong orszag-tang --ranks 1,2,4
  rmhd scaling weak orszag-tang mesh.cells=[128,128] --ranks 1,16,256,1024 --submit
  rmhd scaling report out/orszag-tang-weak`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(
		newStudyCommand("strong", "Time one mesh on more and more ranks", "mesh.cells=[1024,1024]"),
		newStudyCommand("weak", "Time a mesh that grows with the ranks: mesh.cells is the block of each", "mesh.cells=[128,128]"),
		newReportCommand(),
	)
	return cmd
}

func newStudyCommand(kind, short, mesh string) *cobra.Command {
	study := jobs.Study{Weak: kind == "weak"}
	var site siteFlags
	var launcher string
	var submit bool
	cmd := &cobra.Command{
		Use:   kind + " CASE [KEY=VALUE ...] --ranks 1,2,4",
		Short: short,
		Long: short + `.

The runs are made here with mpirun and then reported, or with --submit queued as
one Slurm job for each rank count. Only --threads of the site's settings applies
to mpirun. Runs write no snapshots, unless given output.snapshots=true.`,
		Example: fmt.Sprintf(`  rmhd scaling %[1]s orszag-tang %[2]s --ranks 1,2,4,8
  rmhd scaling %[1]s orszag-tang %[2]s --ranks 128,256,512 --ranks-per-node 128 --submit`, kind, mesh),
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			study.Case, study.Overrides = args[0], args[1:]
			if study.Site, err = site.resolve(cmd); err != nil {
				return err
			}
			if study.Binary, err = os.Executable(); err != nil {
				return err
			}
			if submit {
				return submitStudy(cmd, study)
			}
			return runStudy(cmd, study, launcher)
		},
	}
	flags := cmd.Flags()
	flags.IntSliceVar(&study.Ranks, "ranks", nil, "the rank `COUNTS`, as 1,2,4")
	flags.IntVar(&study.Steps, "steps", 50, "`N` steps in each run")
	flags.IntVar(&study.WarmUps, "warm-up", 1, "`N` runs at each rank count that do not count")
	flags.IntVar(&study.Repeats, "repeats", 3, "`N` timed runs at each rank count")
	flags.StringVar(&study.Out, "out", "", "the study's folder `DIR` (default out/CASE-"+kind+")")
	flags.BoolVar(&study.Overwrite, "overwrite", false, "replace an earlier study in that folder")
	flags.StringVar(&launcher, "launcher", "mpirun", "the `COMMAND` that starts ranks, with its flags; -n N is added")
	flags.BoolVar(&submit, "submit", false, "queue the runs with sbatch instead of launching them")
	site.register(cmd, "as Slurm places them")
	return cmd
}

func submitStudy(cmd *cobra.Command, study jobs.Study) error {
	dir, err := study.Submit(cmd.Context(), cmd.OutOrStdout())
	if err == nil {
		fmt.Fprintf(cmd.OutOrStdout(), "When the jobs have ended: rmhd scaling report %q\n", dir)
	}
	return err
}

func runStudy(cmd *cobra.Command, study jobs.Study, launcher string) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	dir, err := study.Run(ctx, strings.Fields(launcher), cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	return jobs.Report(cmd.OutOrStdout(), dir, usualNetwork())
}

// usualNetwork is a 200 Gb/s link on a node with two 64-core processors.
func usualNetwork() jobs.Network {
	return jobs.Network{Latency: 2 * time.Microsecond, Bandwidth: 25, CoresPerNode: 128}
}

func newReportCommand() *cobra.Command {
	network := usualNetwork()
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Tabulate and plot a study, and predict it up to 100,000 ranks",
		Long: `Report prints speed-up, efficiency and the time by phase, then a model's
prediction for more ranks. It writes scaling.csv, prediction.csv and scaling.png
into DIR. The exit status is 1 if any run is failed or missing.`,
		Example: `  rmhd scaling report out/orszag-tang-strong
  rmhd scaling report out/orszag-tang-weak --latency 1.5us --bandwidth 12.5 --cores-per-node 64`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return jobs.Report(cmd.OutOrStdout(), args[0], network)
		},
	}
	flags := cmd.Flags()
	flags.Var((*duration.Flag)(&network.Latency), "latency", "assumed `TIME` of a short message between nodes")
	flags.Float64Var(&network.Bandwidth, "bandwidth", network.Bandwidth, "assumed `GB` a second that one node can send")
	flags.IntVar(&network.CoresPerNode, "cores-per-node", network.CoresPerNode, "assumed `N` cores that share a node's link")
	return cmd
}
