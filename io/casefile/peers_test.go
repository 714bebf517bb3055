package casefile

import (
	"testing"
	"time"
)

func TestKeysOfOtherCodesLeadToOurs(t *testing.T) {
	for key, want := range map[string]string{
		"output.dt": "output.every", "output2.dt": "output.every", "output.dbl.h5": "output.every", "output1.variable": "output.fields",
		"output1.file_type": "HDF5", "checkpoint.dt": "checkpoint.interval", "job.problem_id": "--out",
		"time.tlim": "time.end", "Time.tstop": "time.end", "time.nlim": "time.max_steps", "time.cfl_number": "time.cfl",
		"time.first_dt": "leave it out", "time.xorder": "scheme.name", "Solver.Solver": "scheme.dissipation",
		"mesh.nx2": "mesh.cells", "meshblock.nx1": "mesh.ranks", "mesh.x1min": "mesh.lower", "mesh.x3max": "mesh.upper", "Grid.X1-grid": "mesh.cells",
		"mesh.ox2_bc": "boundary.y", "Boundary.X1-beg": "boundary.x", "hydro.gamma": "physics.gamma", "hydro.dfloor": "no floors",
		"problem.amp": "[params]", "initial.vel1": "initial.u1", "initial.vx2": "initial.v2", "initial.Bcc3": "initial.B3",
		"inflow.x_lower.prs": "inflow.x_lower.p", "mesh/nx1": "mesh.cells", "time/tlim": "time.end", "output1/dt": "output.every",
	} {
		_, err := Parse([]byte(sample), "sample.toml", []string{key + "=1"})
		wantError(t, err, want)
	}
	_, err := Parse([]byte("<job>\nproblem_id = tube\n"), "athinput.tube", nil)
	wantError(t, err, "Athena++")
}

// TOML would take some of these for a time of day, and refuse the others.
func TestCheckpointIntervalTakesTheTimesOfSlurm(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"01:00:00": time.Hour, "10:30": 630 * time.Second, "36:00:00": 36 * time.Hour, "1-00:00:00": 24 * time.Hour,
		`"90 min"`: 90 * time.Minute, "90": 90 * time.Second,
	} {
		for _, c := range []*Case{mustParse(t, sample, "checkpoint.interval="+text), mustParse(t, sample+"[checkpoint]\ninterval = "+text)} {
			if again := mustParse(t, c.TOML()); c.CheckpointInterval != want || again.CheckpointInterval != want {
				t.Errorf("%s is %v, and once resolved %v; want %v", text, c.CheckpointInterval, again.CheckpointInterval, want)
			}
		}
	}
}
