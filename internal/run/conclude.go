package run

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/run/preflight"
	"rmhd/io/summary"
)

// conclude closes the history, writes the summary and gives the verdict.
func (a *attempt) conclude(end ending) error {
	if err := a.onRoot(func() error { return a.history.Close() }); err != nil && end.status != summary.Failed {
		end = failure(a.interrupted(err))
	}
	s := a.summarise(end)
	unwritten := a.onRoot(func() error {
		text, err := s.Encode()
		if err != nil {
			return err
		}
		return a.folder.replace(summary.FileName, text)
	})
	switch {
	case end.status == summary.Failed:
		return errors.Join(errors.New(end.reason), unwritten)
	case unwritten != nil:
		return a.interrupted(unwritten)
	}
	a.report(s)
	if end.status == summary.Stopped {
		return exit.Silent(exit.WithStatus(exit.StatusStopped, errors.New("stopped by "+end.reason)))
	}
	return nil
}

func (a *attempt) summarise(end ending) summary.Summary {
	mesh := a.spec.Problem.Mesh
	s := summary.Summary{
		Case: a.spec.Name, Status: end.status, Reason: end.reason,
		Steps: a.state.Step, Stages: a.state.Stages, Retries: a.state.Retries, Time: a.state.Time,
		Limited: a.state.TotalLimited, FirstStep: a.from.Step,
		Cells: mesh.CellCount(), Mesh: mesh.Cells, Ranks: a.comm.Size(), Layout: a.solver.Layout().Ranks,
		Threads: a.solver.Threads(), Vector: a.solver.Vector(),
		Errors: a.measureErrors(),
	}
	s.Warnings = slices.Concat(a.record.Warnings, a.record.Doubts.warnings())
	a.surveyRanks(&s)
	if stages := a.state.Stages - a.from.Stages; stages > 0 {
		s.NsPerCellStage = 1e9 * s.SolverSeconds / float64(stages) / float64(s.Cells)
	}
	s.WallSeconds = time.Since(a.began).Seconds()
	return s
}

// surveyRanks fills in the figures that differ from rank to rank.
func (a *attempt) surveyRanks(s *summary.Summary) {
	var steps, nodeShare, crowded summary.Spread
	t := a.solver.Timings()
	figures := []struct {
		spread *summary.Spread
		own    float64
	}{
		{&s.Seconds.Compute, (t.Sweep + t.Limiter + t.Survey).Seconds()},
		{&s.Seconds.Survey, t.Survey.Seconds()},
		{&s.Seconds.Halo, t.Halo.Seconds()},
		{&s.Seconds.Reduction, t.Reduce.Seconds()},
		{&s.Seconds.IO, a.ioTime.Seconds()},
		{&steps, a.stepTime.Seconds()},
		{&nodeShare, 1 / float64(a.Node.Ranks)},
		{&crowded, float64(a.Node.Ranks*a.solver.Threads()) / float64(a.Node.CPUs)},
	}
	var totals halo.Totals
	for i, figure := range figures {
		totals.Max[i] = figure.own
		totals.Sum[i].Add(figure.own)
	}
	halo.Reduce(a.comm, &totals)
	ranks := float64(a.comm.Size())
	for i, figure := range figures {
		*figure.spread = summary.Spread{Mean: totals.Sum[i].Value() / ranks, Max: totals.Max[i]}
	}
	s.SolverSeconds, s.Nodes, s.Oversubscribed = steps.Max, int(math.Round(nodeShare.Mean*ranks)), crowded.Max > 1
}

func (a *attempt) measureErrors() map[string]summary.Norms {
	if a.spec.Exact == nil {
		return nil
	}
	norms := map[string]summary.Norms{}
	var undefined []string
	all := a.solver.Errors(a.spec.Exact)
	for i, tracer := range a.spec.Problem.Tracers {
		var err error
		if all[tracer.Name], err = a.solver.TracerError(tracer.Name, a.spec.ExactTracers[i]); err != nil {
			a.warn(err.Error())
		}
	}
	for field, n := range all {
		if n.L1+n.L2 < math.Inf(1) {
			norms[field] = summary.Norms(n)
		} else {
			undefined = append(undefined, field)
		}
	}
	if slices.Sort(undefined); len(undefined) > 0 {
		a.warn(fmt.Sprintf("[exact] is not finite everywhere at t = %.8g, so there is no error for %v", a.state.Time, undefined))
	}
	return norms
}

func (a *attempt) report(s summary.Summary) {
	if s.Status == summary.Stopped {
		a.console.say("stopped by %s at step %d, t = %.8g: run the same command with --restart to continue", s.Reason, s.Steps, s.Time)
		return
	}
	if len(s.Errors) > 0 {
		a.console.say("%-6s%12s%12s", "error", "l1", "l2")
	}
	for _, field := range a.spec.Problem.FieldNames() {
		if n, measured := s.Errors[field]; measured {
			a.console.say("%-6s%12.4e%12.4e", field, n.L1, n.L2)
		}
	}
	a.console.say("finished at %s: %s to t = %.8g, in %.1f s (%.0f ns per cell and stage)",
		s.Reason, preflight.Count(s.Steps, "step"), s.Time, s.WallSeconds, s.NsPerCellStage)
	if len(s.Warnings) > 0 {
		a.console.say("%s: see %s", preflight.Count(len(s.Warnings), "warning"), summary.FileName)
	}
	a.console.say("results are in %s", a.Dir)
}
