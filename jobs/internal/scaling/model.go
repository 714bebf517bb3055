package scaling

import (
	"fmt"
	"math"
	"math/bits"
	"time"
	"unsafe"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/summary"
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
		return fmt.Errorf("a latency of %v, a bandwidth of %g GB/s and %d cores a node: the first must not be negative, and the others must be positive",
			n.Latency, n.Bandwidth, n.CoresPerNode)
	}
	return nil
}

const (
	ghostCellBytes = 9 * 8 // nine float64
	reductionBytes = int(unsafe.Sizeof(halo.Totals{}))
	mostRanks      = 100_000
)

// model predicts the time of one Runge-Kutta stage. Its costs are in seconds.
type model struct {
	Network
	ranksPerNode, ghostDepth int
	stagesPerStep            float64
	// sweep and survey are costs of a cell, and fill is that of a ghost cell.
	sweep, survey, fill float64
	// reference is the cost of a cell in the measured run, its ghost cells included.
	reference float64
}

// newModel takes the costs from a run. It leaves out the time in reductions,
// which it predicts.
func newModel(run summary.Summary, ghostDepth int, network Network) model {
	m := model{
		Network: network, ghostDepth: ghostDepth,
		ranksPerNode:  max(1, network.CoresPerNode/max(1, run.Threads)),
		stagesPerStep: float64(run.Stages) / float64(run.Steps),
	}
	stages, cells := float64(run.Stages), float64(run.Cells)/float64(run.Ranks)
	block := decomp.Layout{Mesh: decomp.Mesh{Cells: run.Mesh}, Ranks: run.Layout}.Block(0)
	m.survey = run.Seconds.Survey.Mean / stages / cells
	m.sweep = run.Seconds.Compute.Mean/stages/cells - m.survey
	m.fill = run.Seconds.Halo.Mean / stages / m.ghostCells(block)
	m.reference = m.local(block) / float64(block.CellCount())
	return m
}

// layerCells returns the ghost cells on one side of a block.
func (m model) layerCells(b decomp.Block, axis int) int {
	if b.Size[axis] == 1 {
		return 0
	}
	return m.ghostDepth * b.CellCount() / b.Size[axis]
}

func (m model) ghostCells(b decomp.Block) float64 {
	return 2 * float64(m.layerCells(b, 0)+m.layerCells(b, 1)+m.layerCells(b, 2))
}

// local is the time of a stage without any network.
func (m model) local(b decomp.Block) float64 {
	return (m.sweep+m.survey)*float64(b.CellCount()) + m.fill*m.ghostCells(b)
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
	// A node holds consecutive ranks, so along an axis whose neighbours are
	// stride ranks apart, stride of them send to each side over its one link.
	stride := 1
	for axis, blocks := range layout.Ranks {
		if blocks > 1 {
			bytes := 2 * ghostCellBytes * m.layerCells(block, axis)
			p.messages, p.bytes = p.messages+2, p.bytes+bytes
			p.halo += 2 * latency
			if stride*blocks > m.ranksPerNode || m.ranksPerNode%(stride*blocks) != 0 && p.ranks > m.ranksPerNode {
				p.halo += float64(bytes*min(stride, m.ranksPerNode)) / bandwidth
			}
		}
		stride *= blocks
	}
	// The reduction goes up a binary tree and down again.
	p.reduction = 2 * float64(bits.Len(uint(p.ranks-1))) * (latency + float64(reductionBytes)/bandwidth)

	// Ghost cells travel during the survey. The reduction travels during the
	// next sweep, except in the last stage, since the next step needs its result.
	cells, last := float64(block.CellCount()), 1/m.stagesPerStep
	exposed := max(0, p.halo-m.survey*cells) + last*p.reduction + (1-last)*max(0, p.reduction-m.sweep*cells)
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

// designGoal predicts 128² cells a rank on the most ranks, against one rank
// with such a block.
func (m model) designGoal() prediction {
	block := decomp.Block{Size: [3]int{128, 128, 1}}
	m.reference = m.local(block) / float64(block.CellCount())
	return m.predict(WeakLayout(block.Size, mostRanks))
}
