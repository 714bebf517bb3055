package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
)

const mostRanks = 1 << 24

func newCheckCommand() *cobra.Command {
	var ranks, threads int
	cmd := &cobra.Command{
		Use:   "check CASE [KEY=VALUE ...]",
		Short: "Validate a case without running it, and print its layout and memory",
		Long: `Validate a case without running it or allocating its grid. The output is the
resolved case file, with the sizes of the cells, the block layout, the memory and
the disk space as comments at its end. Of a refined case it builds the first mesh,
if that is small enough, and gives bounds on the memory and the time.`,
		Example: `  rmhd check my-case.toml
  rmhd check orszag-tang mesh.cells=[4096,4096] --ranks 256`,
		Args: func(cmd *cobra.Command, args []string) error {
			return errors.Join(needsCase(cmd, args), checkCount("--ranks", ranks, mostRanks), checkCount("--threads", threads, mostThreads))
		},
		ValidArgsFunction: completeCase,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := casefile.Load(args[0], args[1:]...)
			if err != nil {
				return exit.BadInput(err)
			}
			report, err := preflight.Check(c, ranks, threads)
			if err != nil {
				return err
			}
			memory := machine.NodeMemory()
			fmt.Fprintln(cmd.OutOrStdout(), c.TOML())
			if report.Bounds == nil {
				printPlan(cmd.OutOrStdout(), report.Plan, ranks, memory)
			} else {
				printBounds(cmd.OutOrStdout(), c, report.Bounds)
			}
			for _, line := range preflight.DiskUse(c) {
				fmt.Fprintln(cmd.OutOrStdout(), "# disk,", line)
			}
			for _, warning := range report.Warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
			}
			// Many ranks may be meant for many nodes, but one must fit on one.
			return exit.BadInput(report.Fit(1, memory))
		},
	}
	cmd.Flags().IntVar(&ranks, "ranks", 1, "plan for `N` MPI ranks")
	cmd.Flags().IntVar(&threads, "threads", 1, "plan for `N` threads in each rank")
	return cmd
}

func printBounds(out io.Writer, c *casefile.Case, bounds *preflight.Bounds) {
	mesh := c.Problem.Mesh
	fmt.Fprintf(out, "# cells: %s\n", preflight.CellSizes(mesh))
	fmt.Fprintf(out, "# cells of level %d: %s\n", c.Problem.Refine.Levels, preflight.CellSizes(mesh.Refined(c.Problem.Refine.Levels)))
	for _, line := range bounds.Lines() {
		fmt.Fprintln(out, "#", line)
	}
}

func printPlan(out io.Writer, plan preflight.Plan, ranks int, memory machine.Memory) {
	fmt.Fprintf(out, "# cells: %s\n", preflight.CellSizes(plan.Layout.Mesh))
	blocks := preflight.Shape(plan.Layout.Block(0).Size)
	if smallest := preflight.Shape(plan.Layout.Block(ranks - 1).Size); smallest != blocks {
		blocks = smallest + " to " + blocks
	}
	fmt.Fprintf(out, "# layout: %s as %s, with blocks of %s cells\n", preflight.Count(ranks, "rank"), preflight.Blocks(plan.Layout), blocks)
	fmt.Fprintf(out, "# memory: %s per rank, %s in all", preflight.Bytes(plan.RankBytes), preflight.Bytes(plan.TotalBytes()))
	if memory.Bytes > 0 && plan.TotalBytes() > memory.Bytes {
		fmt.Fprintf(out, ", more than the %s that %s has", preflight.Bytes(memory.Bytes), memory.Source)
	}
	fmt.Fprintln(out)
}
