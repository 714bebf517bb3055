package scaling

import (
	"math"
	"testing"
	"time"

	"rmhd/decomp"
	"rmhd/io/summary"
)

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*math.Abs(want) }

// blockRun is one rank of 100 x 100 cells that spends 1 ms in each of 50
// stages, a tenth of it in the survey.
func blockRun() summary.Summary {
	return summary.Summary{
		Steps: 10, Stages: 50, Cells: 10000, Mesh: [3]int{100, 100, 1}, Ranks: 1, Layout: [3]int{1, 1, 1}, Threads: 1,
		SolverSeconds: 0.05, NsPerCellStage: 100,
		Seconds: summary.Phases{Compute: summary.Spread{Mean: 0.05}, Survey: summary.Spread{Mean: 0.005}},
	}
}

func TestWeakLayoutKeepsTheBlock(t *testing.T) {
	for _, block := range [][3]int{{64, 1, 1}, {1, 64, 1}, {128, 96, 1}, {16, 16, 8}} {
		for _, ranks := range []int{1, 2, 6, 31, 64, 99_991, 100_000} {
			layout := WeakLayout(block, ranks)
			if layout.Block(0).Size != block || layout.Block(ranks-1).Size != block || layout.Mesh.CellCount() != ranks*layout.Block(0).CellCount() {
				t.Errorf("%d ranks of %v: %+v", ranks, block, layout)
			}
		}
	}
	if got := WeakLayout([3]int{8, 8, 8}, 64).Ranks; got != [3]int{4, 4, 4} {
		t.Errorf("64 ranks lie as %v", got)
	}
}

func TestPredictionByHand(t *testing.T) {
	m := newModel(blockRun(), ghosts{depth: 3}, Network{Latency: time.Microsecond, Bandwidth: 1, CoresPerNode: 8})
	p := m.predict(WeakLayout([3]int{100, 100, 1}, 1024))
	// A message has 9 x 8 x 3 x 100 bytes. A node of 8 ranks in a row sends 2 along x and 16 along y.
	halo := 1e-6 + 18*21600/1e9
	reduction := 20 * (1e-6 + float64(reductionBytes)/1e9)
	if p.messages != 4 || p.bytes != 4*21600 || !near(p.halo, halo) || !near(p.reduction, 1.2*reduction) {
		t.Errorf("%+v, want a halo of %g s and a reduction of %g s", p, halo, reduction)
	}
	if want := 1e-3 / (1e-3 + halo - 1e-4 + 2*reduction/5); !near(p.efficiency, want) {
		t.Errorf("efficiency %g, want %g", p.efficiency, want)
	}
	if want := 1e-3 / (1e-3 + halo + 1.2*reduction); !near(p.worst, want) {
		t.Errorf("efficiency without overlap %g, want %g", p.worst, want)
	}
	if p := m.predict(WeakLayout([3]int{100, 100, 1}, 8)); !near(p.halo, 1e-6) {
		t.Errorf("one node spends %g s on the network", p.halo)
	}
}

func TestTrafficWithCorners(t *testing.T) {
	const side, corner = 72 * 5 * 100, 72 * 5 * 5
	for ranks, want := range map[int]traffic{
		// A node of 8 ranks in a row sends 2 sides along x, and along y 16 sides and all 32 corners.
		1024: {messages: 8, bytes: 4*side + 4*corner, leavingNode: 18*side + 32*corner},
		// The other rank is the neighbour on both sides, and at every corner.
		2: {messages: 1, bytes: 2*side + 4*corner},
	} {
		if got := (ghosts{depth: 5, corners: true}).traffic(WeakLayout([3]int{100, 100, 1}, ranks), 8); got != want {
			t.Errorf("%d ranks: %+v, want %+v", ranks, got, want)
		}
	}
}

func TestPerfectNetworkLeavesOnlyUnevenBlocks(t *testing.T) {
	m := newModel(blockRun(), ghosts{depth: 3}, Network{Bandwidth: 1e30, CoresPerNode: 128})
	if weak := m.largestWeak(); !near(weak.worst, 1) || weak.ranks != 100_000 {
		t.Errorf("weak scaling: %+v", weak)
	}
	// The largest of three blocks has 34 of the 100 rows.
	uneven := decomp.Layout{Mesh: decomp.Mesh{Cells: [3]int{100, 100, 1}}, Ranks: [3]int{1, 3, 1}}
	if got := m.predict(uneven).efficiency; !near(got, 100.0/102) {
		t.Errorf("strong scaling: %g, want 100/102", got)
	}
}

func TestStrongPredictionEndsWhereTheMeshDoes(t *testing.T) {
	m := newModel(blockRun(), ghosts{depth: 3}, Network{Latency: time.Microsecond, Bandwidth: 25, CoresPerNode: 128})
	for cells, most := range map[int]int{100: 100, 4096: 100_000} {
		series := m.series(Study{Cells: [3]int{cells, cells, 1}, GhostDepth: 3}, 1)
		if got := series[len(series)-1].ranks; got != most {
			t.Errorf("%d² cells: predicted up to %d ranks, want %d", cells, got, most)
		}
	}
}
