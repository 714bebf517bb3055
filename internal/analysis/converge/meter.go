package converge

import (
	"errors"
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/internal/analysis/diff"
	"rmhd/internal/analysis/reader"
	"rmhd/internal/verify/exact"
	"rmhd/physics/riemann"
	"rmhd/solver"
)

// meter measures the errors of runs: against [exact], the exact tube, or else the finest run.
type meter struct {
	fields []string
	warn   reader.Warn
	// against names the reference, and tube is its state if it is that.
	against string
	tube    solver.StateFunc
}

func newMeter(trials []trial, fields []string, warn reader.Warn) (*meter, error) {
	finest := trials[len(trials)-1]
	m := &meter{fields: fields, warn: warn, against: "the exact solution"}
	if finest.Exact != nil {
		return m, nil
	}
	if finest.Seed.File == "" {
		line, err := exact.SolveLine(finest.Problem)
		if err == nil {
			err = line.Holds(finest.End)
		}
		if err == nil {
			m.against, m.tube = "the exact solution of the tube", line.State
			return m, nil
		} else if !errors.Is(err, riemann.ErrNotRiemann) {
			warn(fmt.Sprintf("the finest run stands in for the exact solution: %v", err))
		}
	}
	m.against = fmt.Sprintf("the run on %d cells", finest.cells())
	for _, t := range trials {
		if finest.cells()%t.cells() != 0 {
			return nil, fmt.Errorf("--cells: with no exact solution the finest run is the reference, so %d must be a multiple of %d",
				finest.cells(), t.cells())
		}
	}
	return m, nil
}

// solution returns the exact one of a field, or nil.
func (m *meter) solution(t trial, f reader.Field) func(decomp.Site) float64 {
	state := t.Exact
	if state == nil {
		state = m.tube
	}
	if f.Of != nil {
		return func(site decomp.Site) float64 { return f.Of(state(site)) }
	}
	if i := slices.IndexFunc(t.Problem.Tracers, func(tracer solver.Tracer) bool { return tracer.Name == f.Name }); i >= 0 && t.Exact != nil {
		return t.ExactTracers[i]
	}
	return nil
}

func (m *meter) isExact(t trial) bool { return t.Exact != nil || m.tube != nil }

// errorsOf measures one run. The finest is needed only if there is no exact solution.
func (m *meter) errorsOf(t, finest trial) (list []diff.Difference, err error) {
	s, err := reader.Open(t.dir, reader.Moment{}, m.warn)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if !m.isExact(t) {
		reference, err := reader.Open(finest.dir, reader.Moment{}, m.warn)
		if err != nil {
			return nil, err
		}
		s.Warn = func(string) {} // that the levels differ
		comparison, err := diff.Compare(s, reference, m.fields)
		return comparison.Fields, errors.Join(err, reference.Close())
	}
	names := m.fields
	if len(names) == 0 {
		names = s.Stored()
	}
	fields, err := s.Fields(names)
	if err != nil {
		return nil, err
	}
	for _, f := range fields {
		if solution := m.solution(t, f); solution != nil {
			d, err := diff.From(s, f, solution)
			if err != nil {
				return nil, err
			}
			list = append(list, d)
		} else if len(m.fields) > 0 {
			return nil, fmt.Errorf("%s does not give %s: a field must follow from the state of one cell", m.against, f.Name)
		}
	}
	return list, nil
}

// measure returns the errors of all runs.
func (m *meter) measure(trials []trial) (Result, error) {
	finest := trials[len(trials)-1]
	r := Result{Name: finest.Name, Against: m.against, Time: finest.End}
	if !m.isExact(finest) {
		trials = trials[:len(trials)-1]
	}
	for _, t := range trials {
		list, err := m.errorsOf(t, finest)
		if err != nil {
			return r, err
		}
		if r.Cells = append(r.Cells, t.cells()); r.Errors == nil {
			r.Errors = make([][]diff.Difference, len(list))
		}
		for i, d := range list {
			r.Errors[i] = append(r.Errors[i], d)
		}
	}
	hasNone := func(runs []diff.Difference) bool {
		return !slices.ContainsFunc(runs, func(d diff.Difference) bool { return d.Max != 0 })
	}
	if kept := slices.DeleteFunc(slices.Clone(r.Errors), hasNone); len(m.fields) == 0 && len(kept) > 0 {
		r.Errors = kept
	}
	return r, nil
}
