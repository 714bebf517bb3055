package verify

import (
	"embed"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"rmhd/cases"
	"rmhd/io/casefile"
	"rmhd/physics"
	"rmhd/solver"
)

// future is a result that another goroutine computes.
type future[T any] struct {
	done  sync.WaitGroup
	value T
	err   error
}

func begin[T any](work func() (T, error)) *future[T] {
	f := &future[T]{}
	f.done.Go(func() { f.value, f.err = work() })
	return f
}

func (f *future[T]) wait() (T, error) {
	f.done.Wait()
	return f.value, f.err
}

// trial is a case with overrides, as `rmhd run` would take them.
type trial struct {
	source    string
	text      []byte
	overrides []string
}

// builtIn takes a built-in case, even if a file has its name.
func builtIn(name string, overrides ...string) trial {
	text, _ := cases.Text(name) // the parser refuses an empty text
	return trial{source: name, text: text, overrides: overrides}
}

//go:embed cases/*.toml
var ownCases embed.FS

// ownCase takes a case that only these checks use.
func ownCase(name string, overrides ...string) trial {
	text, _ := ownCases.ReadFile("cases/" + name + ".toml") // the parser refuses an empty text
	return trial{source: name, text: text, overrides: overrides}
}

func (t trial) with(overrides ...string) trial {
	t.overrides = slices.Concat(t.overrides, overrides)
	return t
}

// withCT5 takes CT5 at its default step.
func (t trial) withCT5() trial { return t.with("scheme.name=CT5", "time.cfl=auto") }

func cells(counts ...int) string {
	return "mesh.cells=" + strings.ReplaceAll(fmt.Sprint(counts), " ", ",")
}

// outcome is what a simulation leaves.
type outcome struct {
	*casefile.Case
	// time and entropy hold the start and each step; entropy is measured from its first value.
	time, entropy []float64
	// frames hold the fields at each output time.
	frames []frame
	errors map[string]solver.Norms

	first, last solver.Diagnostics
}

type frame struct {
	time   float64
	fields map[string][]float64
}

func (o *outcome) final() map[string][]float64 { return o.frames[len(o.frames)-1].fields }

func (o *outcome) entropyChange() float64 { return o.entropy[len(o.entropy)-1] }

// lastInitialState is the initial state at the upper end of the x axis.
func (o *outcome) lastInitialState() physics.Primitive {
	return o.Problem.Initial(solver.Site{X: o.Problem.Mesh.Upper[0]})
}

// runAll simulates the trials side by side, and returns their outcomes in order.
func (l *lab) runAll(trials []trial) ([]*outcome, error) {
	var pending []*future[*outcome]
	for _, t := range trials {
		pending = append(pending, begin(func() (*outcome, error) {
			l.cores <- struct{}{}
			defer func() { <-l.cores }()
			o, err := l.simulate(t)
			if err != nil {
				err = fmt.Errorf("%s %s: %w", t.source, strings.Join(t.overrides, " "), err)
			}
			return o, err
		}))
	}
	outcomes, errs := make([]*outcome, len(trials)), make([]error, len(trials))
	for i, p := range pending {
		outcomes[i], errs[i] = p.wait()
	}
	return outcomes, errors.Join(errs...)
}

func (l *lab) newSolver(p solver.Problem) (*solver.Solver, error) {
	return solver.New(p, solver.Options{Threads: 1, Vector: l.Vector})
}

func (l *lab) simulate(t trial) (*outcome, error) {
	c, err := casefile.Parse(t.text, t.source, t.overrides)
	if err != nil {
		return nil, err
	}
	s, err := l.newSolver(c.Problem)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	o := &outcome{Case: c, time: []float64{0}, entropy: []float64{0}}
	start := s.Diagnostics()
	for now := start; now.Time < c.End; {
		until := c.NextOutput(now.Time)
		if err := s.Step(until); err != nil {
			return nil, err
		}
		now = s.Diagnostics()
		o.time, o.entropy = append(o.time, now.Time), append(o.entropy, now.Entropy-start.Entropy)
		if now.Time == until {
			if err := o.keep(s); err != nil {
				return nil, err
			}
		}
	}
	o.first, o.last = start, s.Diagnostics()
	if c.Exact != nil {
		o.errors = s.Errors(c.Exact)
	}
	return o, nil
}

func (o *outcome) keep(s *solver.Solver) error {
	f := frame{time: s.Diagnostics().Time, fields: map[string][]float64{}}
	for _, name := range []string{"rho", "v1", "B1", "B2", "B3", "p", "lorentz", "pmag"} {
		f.fields[name] = make([]float64, s.Block().CellCount())
		if err := s.Field(name, f.fields[name]); err != nil {
			return err
		}
	}
	o.frames = append(o.frames, f)
	return nil
}
