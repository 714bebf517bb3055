package run

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
	"rmhd/internal/run/preflight"
	"rmhd/io/summary"
)

// conclude closes the history, writes the summary and gives the verdict.
func conclude(l *loop, end ending, o Options, began time.Time) error {
	if err := l.ranks.onRoot(func() error { return l.outputs.history.writer.Close() }); err != nil && end.status != summary.Failed {
		end = failure(l.outputs.interrupted(err))
	}
	s := summarise(l, end, o.Node)
	s.WallSeconds = time.Since(began).Seconds()
	unwritten := l.ranks.onRoot(func() error {
		text, err := s.Encode()
		if err != nil {
			return err
		}
		return l.outputs.folder.Replace(summary.FileName, text)
	})
	l.warnings.conclude()
	switch {
	case end.status == summary.Failed:
		return errors.Join(errors.New(end.reason), unwritten)
	case unwritten != nil:
		return l.outputs.interrupted(unwritten)
	}
	report(l.console, s, l.spec.Problem.FieldNames(), o.Dir)
	if end.status == summary.Stopped {
		return exit.Silent(exit.WithStatus(exit.StatusStopped, errors.New("stopped by "+end.reason)))
	}
	return nil
}

func summarise(l *loop, end ending, node machine.Node) summary.Summary {
	mesh := l.spec.Problem.Mesh
	s := summary.Summary{
		Case: l.spec.Name, Status: end.status, Reason: end.reason,
		Steps: l.state.Step, Stages: l.state.Stages, Retries: l.state.Retries, Time: l.state.Time,
		Limited: l.state.TotalLimited, FirstStep: l.from.Step,
		CellUpdates: l.state.CellUpdates, Level: l.state.Level, Imbalance: l.balance.imbalance(),
		Cells: l.state.Cells, Mesh: mesh.Cells, Ranks: l.ranks.Size(), Layout: l.solver.Layout().Ranks,
		Threads: l.solver.Threads(), Vector: l.solver.Vector(),
		Errors: measureErrors(l),
	}
	s.Warnings = l.warnings.all()
	surveyRanks(l, node, &s)
	if updates := l.state.CellUpdates - l.from.CellUpdates; updates > 0 {
		s.NsPerCellStage = 1e9 * s.SolverSeconds / float64(updates)
	}
	return s
}

// surveyRanks fills in the figures that differ from rank to rank.
func surveyRanks(l *loop, node machine.Node, s *summary.Summary) {
	var steps, nodeShare, crowded summary.Spread
	t := l.solver.Timings()
	figures := []struct {
		spread *summary.Spread
		own    float64
	}{
		{&s.Seconds.Compute, (t.Sweep + t.Limiter + t.Survey).Seconds()},
		{&s.Seconds.Survey, t.Survey.Seconds()},
		{&s.Seconds.Halo, t.Halo.Seconds()},
		{&s.Seconds.Reduction, t.Reduce.Seconds()},
		{&s.Seconds.Coupling, t.Coupling.Seconds()},
		{&s.Seconds.Remesh, t.Remesh.Seconds()},
		{&s.Seconds.IO, l.outputs.spent.Seconds()},
		{&steps, l.stepTime.Seconds()},
		{&nodeShare, 1 / float64(node.Ranks)},
		{&crowded, float64(node.Ranks*l.solver.Threads()) / float64(node.CPUs)},
	}
	ranks := float64(l.ranks.Size())
	for _, figure := range figures {
		var totals halo.Totals
		totals.Max[0] = figure.own
		totals.Sum[0].Add(figure.own)
		halo.Reduce(l.ranks.Comm, &totals)
		*figure.spread = summary.Spread{Mean: totals.Sum[0].Value() / ranks, Max: totals.Max[0]}
	}
	s.SolverSeconds, s.Nodes, s.Oversubscribed = steps.Max, int(math.Round(nodeShare.Mean*ranks)), crowded.Max > 1
}

func measureErrors(l *loop) map[string]summary.Norms {
	if l.spec.Exact == nil {
		return nil
	}
	norms := map[string]summary.Norms{}
	var undefined []string
	all := l.solver.Errors(l.spec.Exact)
	for i, tracer := range l.spec.Problem.Tracers {
		var err error
		if all[tracer.Name], err = l.solver.TracerError(tracer.Name, l.spec.ExactTracers[i]); err != nil {
			l.warnings.add(err.Error())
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
		l.warnings.add(fmt.Sprintf("[exact] is not finite everywhere at t = %.8g, so there is no error for %v", l.state.Time, undefined))
	}
	return norms
}

func report(c *console, s summary.Summary, fields []string, dir string) {
	if s.Status == summary.Stopped {
		c.say("stopped by %s at step %d, t = %.8g: run the same command with --restart to continue", s.Reason, s.Steps, s.Time)
		return
	}
	if len(s.Errors) > 0 {
		c.say("%-6s%12s%12s", "error", "l1", "l2")
	}
	for _, field := range fields {
		if n, measured := s.Errors[field]; measured {
			c.say("%-6s%12.4e%12.4e", field, n.L1, n.L2)
		}
	}
	c.say("finished at %s: %s to t = %.8g, in %.1f s (%.0f ns per cell and stage)",
		s.Reason, preflight.Count(s.Steps, "step"), s.Time, s.WallSeconds, s.NsPerCellStage)
	if len(s.Warnings) > 0 {
		c.say("%s: see %s", preflight.Count(len(s.Warnings), "warning"), summary.FileName)
	}
	c.say("results are in %s", dir)
}
