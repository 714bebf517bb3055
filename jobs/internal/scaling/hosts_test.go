//go:build hosts

package scaling

import (
	"fmt"
	"math"
	"testing"
	"time"

	"rmhd/decomp"
	"rmhd/internal/testing/testbin"
	"rmhd/internal/testing/testhosts"
	"rmhd/io/summary"
	"rmhd/solver"
)

func TestMain(m *testing.M) { testbin.Main(m) }

// The links are so slow and the mesh so small that a stage is nearly all latency.
// Only the sum of the model's two terms can be measured, because a rank that leaves
// a reduction early waits for the others in the next exchange.
func TestHostsWithDelayTakeTheModelsTime(t *testing.T) {
	const leastRatio, mostRatio = 0.5, 1.25
	hosts := []int{0, 1, 2, 3, 4, 5, 6, 7}
	network := testhosts.Start(t, len(hosts), testhosts.Link{Delay: 20 * time.Millisecond})
	latency := network.Latency(t)
	t.Logf("a message takes %s", latency)
	for _, split := range [][2]int{{2, 1}, {3, 1}, {2, 2}, {4, 2}} {
		network.Place(t, hosts[:split[0]*split[1]])
		// Other work on the machine can only lengthen a wait, so the shortest counts.
		measured, predicted := math.Inf(1), 0.0
		for try := 0; try < 4 && measured >= mostRatio*predicted; try++ {
			var wait float64
			wait, predicted = stageWait(t, split, latency)
			measured = min(measured, wait)
		}
		t.Logf("%d x %d hosts: a stage waits for %.1f latencies, and the model says %.1f", split[0], split[1], measured, predicted)
		if ratio := measured / predicted; !(ratio > leastRatio && ratio < mostRatio) {
			t.Errorf("the wait is %.2f of the model's", ratio)
		}
	}
}

// stageWait returns the time that a stage spends on messages, in latencies.
func stageWait(t *testing.T, split [2]int, latency time.Duration) (measured, predicted float64) {
	dir := t.TempDir()
	testbin.Run(t, split[0]*split[1], "run", "orszag-tang", "mesh.cells=[48,24]", fmt.Sprintf("mesh.ranks=[%d,%d]", split[0], split[1]),
		"scheme.name=CT5", "time.max_steps=6", "output.snapshots=false", "--threads=1", "--out", dir).Expect(t, 0)
	run, err := summary.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	m := newModel(run, ghosts{depth: solver.Scheme{Name: solver.CT5}.Traits().Depth, corners: true}, Network{Latency: latency, Bandwidth: 1, CoresPerNode: 1})
	p := m.predict(decomp.Layout{Mesh: decomp.Mesh{Cells: run.Mesh}, Ranks: run.Layout})
	wait := (run.Seconds.Halo.Mean + run.Seconds.Reduction.Mean) / float64(run.Stages)
	return wait / latency.Seconds(), (p.halo + p.reduction) / latency.Seconds()
}
