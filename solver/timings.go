package solver

import "time"

// Timings split the wall time that this rank has spent in Step. Sweep covers
// fluxes, update and recovery; Survey the wave speeds and diagnostics.
type Timings struct {
	Sweep, Limiter, Survey, Halo, Reduce time.Duration
	// Coupling is the time between the levels of a refined mesh, and Remesh that in choosing and changing them.
	Coupling, Remesh time.Duration
	// Stages counts the stages behind these times, repeated ones included.
	Stages int
}

type stopwatch struct {
	Timings
	last time.Time
}

func (w *stopwatch) start() { w.last = time.Now() }

// lap charges the time since the last lap to a phase.
func (w *stopwatch) lap(phase *time.Duration) {
	now := time.Now()
	*phase += now.Sub(w.last)
	w.last = now
}
