// Package progress tells how far a long job has come, and stays silent during a short one.
package progress

import (
	"fmt"
	"io"
	"time"
)

// Meter takes the share of a job that is done. One goroutine calls it.
type Meter func(done float64)

// Tell calls the meter, unless it is nil.
func (m Meter) Tell(done float64) {
	if m != nil {
		m(done)
	}
}

// Part returns the meter of the part of the job between two shares.
func (m Meter) Part(from, to float64) Meter {
	return func(done float64) { m.Tell(from + (to-from)*min(done, 1)) }
}

// Nth returns the meter of one of so many equal parts.
func (m Meter) Nth(index, count int) Meter {
	return m.Part(float64(index)/float64(count), float64(index+1)/float64(count))
}

// FirstInterval is the time before the first line.
const FirstInterval = 2 * time.Second

// Next returns the interval after another. Lines come ever less often.
func Next(interval time.Duration) time.Duration { return min(interval*3/2, time.Minute) }

// Lines returns a meter that writes lines, by the clock now.
func Lines(w io.Writer, job string, now func() time.Time) Meter {
	interval, due := FirstInterval, now().Add(FirstInterval)
	return func(done float64) {
		if t := now(); t.After(due) {
			fmt.Fprintf(w, "%s: %.0f%%\n", job, 100*done)
			interval = Next(interval)
			due = t.Add(interval)
		}
	}
}
