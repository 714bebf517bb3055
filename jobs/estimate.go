package jobs

import (
	"fmt"

	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
	"rmhd/jobs/internal/slurm"
)

// describe returns the comment that opens a job's script.
func describe(c *casefile.Case, report preflight.Report, r slurm.Resources) []string {
	mesh := c.Problem.Mesh
	cores := r.Nodes * r.RanksPerNode * r.Threads
	if report.Bounds != nil {
		title := fmt.Sprintf("%s: %s cells to t = %g, refined by up to %s, on %s. Written by rmhd job.", c.Name,
			preflight.Shape(mesh.Cells), c.End, preflight.Count(c.Problem.Refine.Levels, "level"), preflight.Count(cores, "core"))
		return append([]string{title}, report.Bounds.Lines()...)
	}
	steps, coreHours := preflight.EstimateTime(c)
	return []string{
		fmt.Sprintf("%s: %s cells to t = %g, in blocks of %s. Written by rmhd job.",
			c.Name, preflight.Shape(mesh.Cells), c.End, preflight.Shape(report.Layout.Block(0).Size)),
		fmt.Sprintf("Estimates, for %.0f steps at %v ns per cell and stage, with perfect scaling:", steps, preflight.NsPerCellStage(c)),
		fmt.Sprintf("  time    %s core-hours, or %s hours here", preflight.Roughly(coreHours), preflight.Roughly(coreHours/float64(cores))),
		fmt.Sprintf("  memory  %s a rank, %s a node", preflight.Bytes(report.RankBytes), preflight.Bytes(report.RankBytes*int64(r.RanksPerNode))),
		"  output  " + describeOutput(c),
	}
}

func describeOutput(c *casefile.Case) string {
	count, views, viewBytes, outputs := 0.0, "", 0.0, preflight.Outputs(c)
	if c.Output.Snapshots {
		count, outputs = outputs[0].Files, outputs[1:]
	}
	for _, view := range outputs {
		viewBytes += view.Files * float64(view.Bytes)
		views = fmt.Sprintf(", %s of views", preflight.Bytes(int64(min(viewBytes, 1<<62))))
	}
	snapshot, checkpoint := preflight.SnapshotBytes(c), preflight.CheckpointBytes(c)
	total := min(count*float64(snapshot)+viewBytes+2*float64(checkpoint), 1<<62)
	return fmt.Sprintf("%s: %.0f snapshots of %s%s and 2 checkpoints of %s",
		preflight.Bytes(int64(total)), count, preflight.Bytes(snapshot), views, preflight.Bytes(checkpoint))
}
