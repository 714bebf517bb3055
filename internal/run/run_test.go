package run

import (
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/machine"
	"rmhd/solver"
)

func TestAStepDoesNotAllocate(t *testing.T) {
	a := newAttempt(halo.Local(1)[0], Options{
		Source: "orszag-tang", Dir: t.TempDir(),
		Overrides: []string{"mesh.cells=[16,16]", "history.a.max=sigma", "history.b.surface=p", "history.b.at=x=1"},
		Threads:   1, Node: machine.Node{Ranks: 1, CPUs: 1}, Stdout: io.Discard, Stderr: io.Discard,
	})
	l, err := a.prepare()
	if err != nil {
		t.Fatal(err)
	}
	a.console.due = time.Now().Add(time.Hour)
	allocations := testing.AllocsPerRun(50, func() {
		if err := l.step(100); err != nil {
			t.Fatal(err)
		}
	})
	if allocations > 0 {
		t.Errorf("%g allocations a step", allocations)
	}
	if err := errors.Join(l.outputs.history.writer.Close(), a.close()); err != nil {
		t.Fatal(err)
	}
}

// The clock is driven as the loop drives it, in made-up time.
func TestTheLastCheckpointEndsBeforeTheDeadline(t *testing.T) {
	for _, c := range []struct{ step, write time.Duration }{
		{time.Millisecond, time.Millisecond}, {7 * time.Minute, time.Second}, {time.Second, 4 * time.Minute},
	} {
		now := time.Unix(0, 0)
		clock := clock{deadline: now.Add(time.Hour), snapshot: c.write, checkpoint: c.write}
		for wants := uint8(0); wants&wantTimeOut == 0; now = now.Add(c.step) {
			wants = clock.requests(now)
			clock.noteStep(c.step)
		}
		spare := clock.deadline.Sub(now.Add(2 * c.write))
		if spare < 0 || spare > c.step+2*c.write {
			t.Errorf("%+v: %s to spare", c, spare)
		}
	}
}

func TestCheckpointsComeByInterval(t *testing.T) {
	start := time.Unix(0, 0)
	for _, c := range []struct {
		interval, elapsed time.Duration
		want              uint8
	}{{time.Minute, 59 * time.Second, 0}, {time.Minute, time.Minute, wantCheckpoint}, {0, time.Hour, 0}} {
		clock := clock{interval: c.interval, lastCheckpoint: start}
		if got := clock.requests(start.Add(c.elapsed)); got != c.want {
			t.Errorf("%+v: requests %b", c, got)
		}
	}
}

func TestTimeLeftCountsOnlyThisAttempt(t *testing.T) {
	for _, terminal := range []bool{false, true} {
		var out strings.Builder
		c, start := console{out: &out, isTerminal: terminal}, time.Unix(0, 0)
		c.startProgress(start, 0.5)
		c.progress(start.Add(time.Minute), 0.6, new(solver.Diagnostics), false)
		if text := out.String(); !strings.Contains(text, "4m0s left") || strings.Contains(text, "\r") != terminal {
			t.Errorf("terminal %v: %q", terminal, text)
		}
	}
}

func TestACrawlingRunWarnsOnce(t *testing.T) {
	problem := solver.Problem{Mesh: decomp.Mesh{Cells: [3]int{9, 1, 1}}}
	var d doubts
	var warnings []string
	for _, caution := range []float64{1, 5, 6, 7, 0} {
		warnings = append(warnings, d.observe(&solver.Diagnostics{Progress: solver.Progress{Caution: caution}}, &problem, false)...)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "64 times") || !strings.Contains(strings.Join(d.warnings(), ""), "128 times") {
		t.Errorf("log %q, summary %q", warnings, d.warnings())
	}
}
