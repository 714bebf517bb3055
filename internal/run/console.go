package run

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// console is the voice of a run. On all ranks but 0 its writers discard.
type console struct {
	out, alerts io.Writer
	// bar is nil in a batch log, which gets plain lines ever less often.
	bar      *progressbar.ProgressBar
	interval time.Duration
	due      time.Time
	// The share of the run that was done when this attempt began to step.
	began      time.Time
	doneBefore float64
}

const (
	barSteps        = 1000
	barInterval     = 200 * time.Millisecond
	firstInterval   = 2 * time.Second
	longestInterval = time.Minute
)

func (c *console) say(format string, args ...any) { c.line(c.out, fmt.Sprintf(format, args...)) }

func (c *console) warn(text string) { c.line(c.alerts, "warning: "+text) }

func (c *console) line(w io.Writer, text string) {
	c.wipeBar()
	fmt.Fprintln(w, text)
}

func (c *console) wipeBar() {
	if c.bar != nil {
		fmt.Fprint(c.out, "\r\x1b[K")
	}
}

func (c *console) startProgress(now time.Time, done float64, terminal bool) {
	c.began, c.doneBefore, c.interval = now, done, firstInterval
	if terminal {
		c.interval = barInterval
		c.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(c.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionUseANSICodes(true))
	}
	c.due = now.Add(c.interval)
}

func (c *console) endProgress() {
	c.wipeBar()
	c.bar = nil
}

// progress shows the share of the run that is done. Call it once c.due has passed.
func (c *console) progress(now time.Time, done float64, step int, t, dt float64) {
	left := "?"
	if seconds := now.Sub(c.began).Seconds() * (1 - done) / (done - c.doneBefore); seconds < 1e9 {
		left = (time.Duration(seconds+0.5) * time.Second).String()
	}
	if c.bar == nil {
		c.say("step %-8d t = %-11.6g dt = %-10.3g %5.1f%%  %s left", step, t, dt, 100*done, left)
		c.interval = min(c.interval*3/2, longestInterval)
	} else {
		c.bar.Describe(fmt.Sprintf("step %d, t = %.4g, %s left", step, t, left))
		// A full bar would end itself, and a terminal that is gone is no reason to end a run.
		_ = c.bar.Set(min(int(done*barSteps), barSteps-1))
	}
	c.due = now.Add(c.interval)
}
