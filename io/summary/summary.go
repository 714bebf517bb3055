// Package summary reads and writes summary.json, the outcome of a run.
package summary

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// FileName is the summary's name in a run folder.
const FileName = "summary.json"

// The ways in which a run ends.
const (
	Finished = "finished" // at time.end or time.max_steps
	Stopped  = "stopped"  // early, with a checkpoint
	Failed   = "failed"
)

// Summary describes a run. Steps, Stages, Retries, Time and Limited count from
// its start; the seconds, ranks and threads are those of the last attempt.
type Summary struct {
	Case   string `json:"case"`
	Status string `json:"status"`
	// Reason says what ended the run: a key, a signal or an error.
	Reason   string   `json:"reason"`
	Warnings []string `json:"warnings"`

	Steps   int     `json:"steps"`
	Stages  int     `json:"stages"`
	Retries int     `json:"retries"`
	Time    float64 `json:"time"`
	Limited int     `json:"limited"`
	// CellUpdates sums the uncovered cells over all stages.
	CellUpdates int `json:"cell_updates"`
	// FirstStep is the step that this attempt began from: 0 unless it is a restart.
	FirstStep int `json:"first_step"`

	// Cells counts the uncovered ones at the end, and Level is the finest then.
	Cells   int    `json:"cells"`
	Level   int    `json:"level"`
	Mesh    [3]int `json:"mesh"`
	Ranks   int    `json:"ranks"`
	Nodes   int    `json:"nodes"`
	Layout  [3]int `json:"layout"`
	Threads int    `json:"threads"`
	Vector  string `json:"vector"`
	// Oversubscribed is set if some node ran more threads than it had CPUs for them.
	Oversubscribed bool `json:"oversubscribed"`
	// Imbalance is, on a refined mesh, the load of each step's busiest rank over the mean load.
	Imbalance float64 `json:"imbalance,omitzero"`

	// SolverSeconds is the wall time inside steps, on the slowest rank.
	SolverSeconds float64 `json:"solver_seconds"`
	// NsPerCellStage is SolverSeconds over this attempt's cell updates.
	NsPerCellStage float64 `json:"ns_per_cell_stage"`
	WallSeconds    float64 `json:"wall_seconds"`
	Seconds        Phases  `json:"seconds"`

	Errors map[string]Norms `json:"errors,omitempty"`
}

// Phases split the wall time of a run.
type Phases struct {
	Compute   Spread `json:"compute"`
	Halo      Spread `json:"halo"`
	Reduction Spread `json:"reduction"`
	IO        Spread `json:"io"`
	// Survey is the part of Compute during which halo messages travel.
	Survey Spread `json:"survey"`
	// On a refined mesh, Coupling is spent between the levels, and Remesh in changing them.
	Coupling Spread `json:"coupling,omitzero"`
	Remesh   Spread `json:"remesh,omitzero"`
}

// Spread is a figure over all ranks.
type Spread struct {
	Mean float64 `json:"mean"`
	Max  float64 `json:"max"`
}

// Norms measure the difference from the exact solution.
type Norms struct {
	L1 float64 `json:"l1"`
	L2 float64 `json:"l2"`
}

// Read returns the summary in a run folder.
func Read(dir string) (Summary, error) {
	var s Summary
	path := filepath.Join(dir, FileName)
	data, err := os.ReadFile(path)
	if err != nil {
		return s, err
	}
	if err := json.Unmarshal(data, &s); err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// Encode returns the text of summary.json.
func (s Summary) Encode() ([]byte, error) {
	if s.Warnings == nil {
		s.Warnings = []string{}
	}
	data, err := json.MarshalIndent(s, "", "  ")
	return append(data, '\n'), err
}
