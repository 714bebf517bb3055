package e2e

import (
	"strings"
	"syscall"
	"testing"

	"rmhd/internal/testing/testbin"
)

// BenchmarkGrowth gives each command's user time and peak memory at ten times the cells or frames, over those at the usual size.
func BenchmarkGrowth(b *testing.B) {
	const start = " scheme=auto time.cfl=auto --threads 1 --overwrite --out DIR"
	const vortex = "run orszag-tang mesh.cells=[SIZE,SIZE] time.max_steps=0"
	const star = "star mesh.cells=[SIZE,SIZE] time.max_steps=0"
	const band = " refine.levels=2 refine.at_least=abs(x-y)<0.3?2:0"
	analyses := []string{"plot DIR --field current --lines B", "export DIR --out DIR/cells.csv", "diff DIR DIR", "spectrum DIR"}
	for _, study := range []struct {
		name  string
		sizes [2]string
		lines []string
	}{
		{"uniform", [2]string{"400", "1280"}, append([]string{vortex + " views.half.coarsen=2" + start}, analyses...)},
		{"refined", [2]string{"96", "304"}, append([]string{vortex + band + start}, analyses...)},
		{"sphere", [2]string{"400", "1280"}, []string{"check " + star, "run " + star + start}},
		{"frames", [2]string{"20", "200"}, []string{
			"run orszag-tang mesh.cells=[8,8] output.every=1 time.end=SIZE" + start, "plot DIR --gif", "plot DIR --history",
		}},
	} {
		b.Run(study.name, func(b *testing.B) {
			dirs := [2]string{b.TempDir(), b.TempDir()}
			for b.Loop() {
				for _, line := range study.lines {
					var seconds, bytes [2]float64
					for i, size := range study.sizes {
						cmd := testbin.Command(b, alone, strings.Fields(strings.NewReplacer("SIZE", size, "DIR", dirs[i]).Replace(line))...)
						testbin.Start(b, cmd)().Expect(b, 0)
						seconds[i] = cmd.ProcessState.UserTime().Seconds()
						bytes[i] = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
					}
					b.Logf("time %4.1f, memory %4.1f: %s", seconds[1]/seconds[0], bytes[1]/bytes[0], line)
				}
			}
		})
	}
}
