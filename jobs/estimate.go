package jobs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"rmhd/internal/run/preflight"
	"rmhd/io/casefile"
	"rmhd/jobs/internal/slurm"
)

// nsPerCellStage is the cost that estimates assume, that of CT5 or ES5 on a modest AVX2
// core. Run go generate after changing it.
func nsPerCellStage(c *casefile.Case) float64 {
	if slices.Contains(c.Problem.Mesh.Cells[:], 1) {
		return 200
	}
	return 500
}

// describe returns the comment that opens a job's script.
func describe(c *casefile.Case, report preflight.Report, r slurm.Resources) []string {
	mesh := c.Problem.Mesh
	steps := estimateSteps(c)
	coreHours := steps * float64(c.Problem.Stepping.Stages()) * float64(mesh.CellCount()) * nsPerCellStage(c) / 3600e9
	cores := r.Nodes * r.RanksPerNode * r.Threads
	return []string{
		fmt.Sprintf("%s: %s cells to t = %g, in blocks of %s. Written by rmhd job.",
			c.Name, preflight.Shape(mesh.Cells), c.End, preflight.Shape(report.Layout.Block(0).Size)),
		fmt.Sprintf("Estimates, for %.0f steps at %v ns per cell and stage, with perfect scaling:", steps, nsPerCellStage(c)),
		fmt.Sprintf("  time    %s core-hours, or %s hours here", roughly(coreHours), roughly(coreHours/float64(cores))),
		fmt.Sprintf("  memory  %s a rank, %s a node", preflight.Bytes(report.RankBytes), preflight.Bytes(report.RankBytes*int64(r.RanksPerNode))),
		"  output  " + describeOutput(c),
	}
}

func estimateSteps(c *casefile.Case) float64 {
	// The waves that set the step of the built-in cases have 0.6 to 1 times the speed of light.
	const typicalSpeed = 0.9
	dt := cmp.Or(c.Problem.Stepping.FixedStep, c.Problem.LightStep()/typicalSpeed)
	return min(math.Ceil(c.End/dt), float64(c.MaxSteps))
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

// roughly keeps two digits, which is all that an estimate deserves.
func roughly(x float64) string {
	if x < 0.01 {
		return "under 0.01"
	}
	decimals := 1 - int(math.Floor(math.Log10(x)))
	unit := math.Pow10(-decimals)
	return strconv.FormatFloat(math.Round(x/unit)*unit, 'f', max(0, decimals), 64)
}
