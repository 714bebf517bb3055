package preflight

import (
	"fmt"

	"rmhd/decomp"
	"rmhd/io/casefile"
	"rmhd/io/snapshot"
	"rmhd/io/view"
)

// Series is the files of one kind that a run to time.end leaves.
type Series struct {
	Name string
	// Files is a whole number, and Bytes about the size of each.
	Files float64
	Bytes int64
}

// Outputs returns the snapshots, if the case has any, and then each view.
func Outputs(c *casefile.Case) (outputs []Series) {
	snapshots := c.Output.Count(c.Problem.StartTime, c.End)
	if c.Output.Snapshots {
		outputs = append(outputs, Series{"snapshots", snapshots, SnapshotBytes(c)})
	}
	for _, v := range c.Views {
		files := snapshots
		if v.Every > 0 {
			files = casefile.Output{Every: v.Every}.Count(c.Problem.StartTime, c.End)
		}
		name := fmt.Sprintf("view %s, of %s cells", v.Name, Shape(v.Mesh.Cells))
		outputs = append(outputs, Series{name, files, fileBytes(c, v.Mesh, v.Fields, c.Output.Float32)})
	}
	return outputs
}

// DiskUse describes the outputs and the checkpoints, a line for each.
func DiskUse(c *casefile.Case) (lines []string) {
	about := "about"
	if c.Problem.Refine.Levels > 0 {
		about = "at least"
	}
	for _, s := range Outputs(c) {
		total := int64(min(s.Files*float64(s.Bytes), 1<<62))
		lines = append(lines, fmt.Sprintf("%s: %s of %s %s, %s in all", s.Name, Count(int(s.Files), "file"), about, Bytes(s.Bytes), Bytes(total)))
	}
	return append(lines, "checkpoints: 2 files of "+about+" "+Bytes(CheckpointBytes(c))+", and a third while it is written")
}

// SnapshotBytes returns about the size of one snapshot.
func SnapshotBytes(c *casefile.Case) int64 {
	return fileBytes(c, c.Problem.Mesh, c.Output.Fields, c.Output.Float32)
}

// CheckpointBytes returns about the size of one checkpoint.
func CheckpointBytes(c *casefile.Case) int64 {
	return fileBytes(c, c.Problem.Mesh, c.Problem.StateNames(), false)
}

func fileBytes(c *casefile.Case, mesh decomp.Mesh, fields []string, single bool) int64 {
	return snapshot.Size(snapshot.Header{Mesh: mesh, Case: c.TOML()}, snapshot.Contents{Fields: fields, Float32: single})
}

// viewBytes is the memory that the views take on the rank of a block: one field, and each one's share.
func viewBytes(c *casefile.Case, block decomp.Block) (bytes int64) {
	for _, v := range c.Views {
		bytes += 8 * int64(view.Window{Box: v.Box, Coarsen: v.Coarsen}.MostCells(block))
	}
	if len(c.Views) > 0 {
		bytes += 8 * int64(block.CellCount())
	}
	return bytes
}
