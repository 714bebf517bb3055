package run

import "rmhd/io/seed"

// record is what a checkpoint carries besides the solver's state. It is the
// same on all ranks.
type record struct {
	// Snapshots counts those that the case has asked for so far; the last of them holds SnapshotStep.
	Snapshots    int      `json:"snapshots"`
	SnapshotStep int      `json:"snapshot_step"`
	Warnings     []string `json:"warnings"`
	Doubts       doubts   `json:"doubts"`
	// Views go by their names.
	Views map[string]frames `json:"views,omitempty"`
	// Borders keep what the sides need of initial.file.
	Borders seed.Borders `json:"borders,omitempty"`
}

// frames counts the files of a series that the case has asked for so far; the last of them
// holds Step. A file that only shows where a run broke off is not counted, so that going
// on leaves the files of an unbroken run.
type frames struct {
	Count int `json:"count"`
	Step  int `json:"step"`
}

func (f frames) plusOne(step int) frames { return frames{f.Count + 1, step} }

func (f frames) endsAt(step int) bool { return f.Count > 0 && f.Step == step }
