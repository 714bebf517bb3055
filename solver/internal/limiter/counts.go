package limiter

import (
	"rmhd/decomp"
	"rmhd/solver/internal/patch"
)

// Counts holds in how many stages each cell took a share, in the accepted step and in the one being tried.
type Counts struct {
	set              *patch.Set
	accepted, trying tally
}

// tally has a count for each cell of each patch. They count as zeros unless it is in use.
type tally struct {
	cells [][]uint8
	inUse bool
}

func (t *tally) begin(set *patch.Set) {
	for _, p := range set.Own[len(t.cells):] {
		t.cells = append(t.cells, make([]uint8, p.CellCount()))
	}
	for i := 0; !t.inUse && i < len(t.cells); i++ {
		clear(t.cells[i])
	}
	t.inUse = true
}

func (t *tally) line(line patch.Line) []uint8 {
	return t.cells[line.Index][decomp.Flatten(line.First, line.Size):][:line.N]
}

func (c *Counts) beginCounting() { c.trying.begin(c.set) }

func (c *Counts) count(cell patch.Cell) {
	c.trying.line(patch.Line{Patch: cell.Patch, First: cell.At, N: 1})[0]++
}

// BeginStep forgets an attempt that was not accepted.
func (c *Counts) BeginStep() { c.trying.inUse = false }

// AcceptStep makes the counts of the last attempt the current ones.
func (c *Counts) AcceptStep() { c.accepted, c.trying = c.trying, c.accepted }

// Read gives the current counts of a line.
func (c *Counts) Read(line patch.Line, dst []float64) {
	if clear(dst); c.accepted.inUse {
		for i, count := range c.accepted.line(line) {
			dst[i] = float64(count)
		}
	}
}

// Write replaces them.
func (c *Counts) Write(line patch.Line, counts []float64) {
	for i, count := range counts {
		if count > 0 && !c.accepted.inUse {
			c.accepted.begin(c.set)
		}
		if c.accepted.inUse {
			c.accepted.line(line)[i] = uint8(count)
		}
	}
}
