package run

import (
	"fmt"
	"io"
	"strings"
	"time"

	"rmhd/internal/platform/progress"
	"rmhd/solver"
)

// console is the voice of a run. On all ranks but 0 its writers discard.
type console struct {
	out, alerts io.Writer
	isTerminal  bool
	// hasBar is false in a batch log, which gets plain lines ever less often. The bar is
	// drawn here, because the library for it brings net/http, which slows a cold build.
	hasBar   bool
	interval time.Duration
	due      time.Time
	// The share of the run that was done when this attempt began to step.
	began      time.Time
	doneBefore float64
}

const (
	barWidth    = 20
	barInterval = 200 * time.Millisecond
)

func (c *console) say(format string, args ...any) { c.line(c.out, fmt.Sprintf(format, args...)) }

func (c *console) warn(text string) { c.line(c.alerts, "warning: "+text) }

func (c *console) line(w io.Writer, text string) {
	c.wipeBar()
	fmt.Fprintln(w, text)
}

func (c *console) wipeBar() {
	if c.hasBar {
		fmt.Fprint(c.out, "\r\x1b[K")
	}
}

func (c *console) startPhases(now time.Time) {
	c.interval, c.due = progress.FirstInterval, now.Add(progress.FirstInterval)
}

// phase shows the share of a phase of the set-up that is done, if a line is due.
func (c *console) phase(now time.Time, name string, done float64) {
	if now.After(c.due) {
		c.say("setting up %s: %.0f%%", name, 100*done)
		c.putOff(now)
	}
}

// putOff makes the plain lines ever rarer.
func (c *console) putOff(now time.Time) {
	c.interval = progress.Next(c.interval)
	c.due = now.Add(c.interval)
}

func (c *console) startProgress(now time.Time, done float64) {
	c.began, c.doneBefore, c.interval = now, done, progress.FirstInterval
	if c.isTerminal {
		c.interval, c.hasBar = barInterval, true
	}
	c.due = now.Add(c.interval)
}

func (c *console) endProgress() {
	c.wipeBar()
	c.hasBar = false
}

// progress shows the share of the run that is done. Call it once c.due has passed.
func (c *console) progress(now time.Time, done float64, state *solver.Diagnostics, isRefined bool) {
	step, t, mesh := state.Step, state.Time, ""
	if isRefined {
		mesh = ", " + meshText(*state)
	}
	left := "?"
	if seconds := now.Sub(c.began).Seconds() * (1 - done) / (done - c.doneBefore); seconds < 1e9 {
		left = (time.Duration(seconds+0.5) * time.Second).String()
	}
	if !c.hasBar {
		c.say("step %-8d t = %-11.6g dt = %-10.3g %5.1f%%  %s left%s", step, t, state.Dt, 100*done, left, mesh)
		c.putOff(now)
		return
	}
	c.wipeBar()
	filled := strings.Repeat("█", min(int(done*barWidth), barWidth))
	fmt.Fprintf(c.out, "%3.0f%% |%-*s| step %d, t = %.4g, %s left", 100*done, barWidth, filled, step, t, left)
	c.due = now.Add(c.interval)
}
