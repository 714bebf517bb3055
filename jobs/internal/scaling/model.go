package scaling

import (
	"fmt"
	"math"
	"math/bits"
	"time"
	"unsafe"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/io/summary"
)

// Network holds the figures that a prediction assumes.
type Network struct {
	// Latency is the time of a short message between two nodes.
	Latency time.Duration
	// Bandwidth is what one node can send, in 10⁹ bytes a second.
	Bandwidth float64
	// CoresPerNode is the number of cores that share that bandwidth.
	CoresPerNode int
}

// Validate reports why the figures cannot be used, or nil.
func (n Network) Validate() error {
	if n.Latency < 0 || !(n.Bandwidth > 0) || math.IsInf(n.Bandwidth, 0) || n.CoresPerNode < 1 {
		return fmt.Errorf("a latency of %v, a bandwidth of %g GB/s and %d cores a node: "+
			"the first must not be negative, and the others must be positive",
			n.Latency, n.Bandwidth, n.CoresPerNode)
	}
	return nil
}

const (
	reductionBytes = int(unsafe.Sizeof(halo.Totals{}))
	mostRanks      = 100_000
)

// model predicts the time of one Runge-Kutta stage. Its costs are in seconds.
type model struct {
	Network
	ghosts
	ranksPerNode  int
	stagesPerStep float64
	// sweep and survey are costs of a cell, and fill is that of a ghost cell.
	sweep, survey, fill float64
	// reference is the cost of a cell in the measured run, its ghost cells included.
	reference float64
}

// newModel takes the costs from a run. It leaves out the time in reductions,
// which it predicts.
func newModel(run summary.Summary, shape ghosts, network Network) model {
	m := model{
		Network: network, ghosts: shape,
		ranksPerNode:  max(1, network.CoresPerNode/max(1, run.Threads)),
		stagesPerStep: float64(run.Stages) / float64(run.Steps),
	}
	stages, cells := float64(run.Stages), float64(run.Cells)/float64(run.Ranks)
	block := decomp.Layout{Mesh: decomp.Mesh{Cells: run.Mesh}, Ranks: run.Layout}.Block(0)
	m.survey = run.Seconds.Survey.Mean / stages / cells
	m.sweep = run.Seconds.Compute.Mean/stages/cells - m.survey
	m.fill = run.Seconds.Halo.Mean / stages / m.allCells(block)
	m.reference = m.local(block) / float64(block.CellCount())
	return m
}

// local is the time of a stage without any network.
func (m model) local(b decomp.Block) float64 {
	return (m.sweep+m.survey)*float64(b.CellCount()) + m.fill*m.allCells(b)
}

// prediction describes a stage on the largest block of a layout. Times are in seconds.
type prediction struct {
	layout          decomp.Layout
	ranks           int
	messages, bytes int
	// halo and reduction are the full times on the network, hidden or not.
	local, halo, reduction float64
	// efficiency is with messages hidden as the solver tries to, and worst with none hidden.
	efficiency, worst float64
}

func (m model) predict(layout decomp.Layout) prediction {
	block := layout.Block(0)
	p := prediction{layout: layout, ranks: layout.Ranks[0] * layout.Ranks[1] * layout.Ranks[2], local: m.local(block)}
	latency, bandwidth := m.Latency.Seconds(), m.Bandwidth*1e9
	// All messages travel at once, so the latency counts only once.
	t := m.traffic(layout, m.ranksPerNode)
	if p.messages, p.bytes = t.messages, t.bytes; p.messages > 0 {
		p.halo = latency + float64(t.leavingNode)/bandwidth
	}
	// A reduction goes up a binary tree and down again. Each stage has one, and a
	// step ends with another, for the totals of the history.
	once, last := 2*float64(bits.Len(uint(p.ranks-1)))*(latency+float64(reductionBytes)/bandwidth), 1/m.stagesPerStep
	p.reduction = (1 + last) * once

	// Ghost cells travel during the survey. A stage's reduction travels during the
	// next sweep, except in the last stage, since the next step needs its result.
	cells := float64(block.CellCount())
	exposed := max(0, p.halo-m.survey*cells) + 2*last*once + (1-last)*max(0, once-m.sweep*cells)
	ideal := m.reference * float64(layout.Mesh.CellCount()) / float64(p.ranks)
	p.efficiency, p.worst = ideal/(p.local+exposed), ideal/(p.local+p.halo+p.reduction)
	return p
}

// series predicts a study at the powers of ten above a rank count, as far as
// its mesh can be split.
func (m model) series(s Study, above int) []prediction {
	var predictions []prediction
	for ranks := 10; ranks <= mostRanks; ranks *= 10 {
		if layout, ok := s.layout(ranks); ok && ranks > above {
			predictions = append(predictions, m.predict(layout))
		}
	}
	return predictions
}

// layout splits the study's mesh for a rank count, if it fits.
func (s Study) layout(ranks int) (decomp.Layout, bool) {
	if s.Weak {
		return WeakLayout(s.Cells, ranks), true
	}
	layout, err := decomp.Split(decomp.Mesh{Cells: s.Cells}, ranks, s.GhostDepth, [3]int{})
	return layout, err == nil
}

// largestWeak predicts 128² cells a rank on the most ranks, against one rank
// with such a block.
func (m model) largestWeak() prediction {
	block := decomp.Block{Size: [3]int{128, 128, 1}}
	m.reference = m.local(block) / float64(block.CellCount())
	return m.predict(WeakLayout(block.Size, mostRanks))
}
