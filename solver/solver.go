// Package solver advances the relativistic MHD equations with entropy-stable
// finite differences: CT5, or the schemes of Wu and Shu's paper. It knows no file
// and no MPI: ranks meet through a halo.Comm.
//
// A Problem says what to solve. A Flow holds its state on the patches of one rank, and a Solver
// advances that: step.go chooses a step and tries it, and stage.go takes its stages.
package solver

import (
	"sync/atomic"

	"rmhd/solver/internal/clock"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/rk"
)

// Solver advances one rank's part of a Flow. One goroutine makes all calls but Signal.
type Solver struct {
	*Flow
	method rk.Method
	pace   pace
	// clock is nil if nothing may depend on time.
	clock *clock.Sampler
	// swept is what this rank's last sweep tallied.
	swept ledger.Ledger
	// wasStiff says that the last step had a stiff source, so that the next should be careful from its start.
	wasStiff bool

	raised  atomic.Uint32
	signals uint8
	watch   stopwatch
}

// New sets up a problem at its StartTime. All ranks must call it with the same problem.
// An error means bad input, and is the same on all ranks.
func New(problem Problem, options Options) (*Solver, error) {
	flow, err := NewFlow(problem, options)
	if err != nil {
		return nil, err
	}
	p := &flow.problem
	s := &Solver{Flow: flow, method: rk.Named(p.Stepping.Integrator), pace: newPace(p), swept: make(ledger.Ledger, len(flow.totals))}
	s.clock = clock.New(flow.patches, flow.team, p.sideDrivers(), p.sourceDrivers(), p.Events)
	if err := s.pace.checkFixedStep(flow.waves.Rates); err != nil {
		flow.Close()
		return nil, err
	}
	return s, nil
}

// Timings returns where this rank's time in Step has gone.
func (s *Solver) Timings() Timings { return s.watch.Timings }

// Signal raises some of four flags, bits 0 to 3, for all ranks to see. Any
// goroutine of any one rank may call it; the flags ride on the next reduction.
func (s *Solver) Signal(flags uint8) { s.raised.Or(uint32(flags)) }

// Signals returns the flags that reached the last Step. It is the same on all ranks.
func (s *Solver) Signals() uint8 { return s.signals }
