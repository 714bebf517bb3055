package casefile

import (
	"cmp"
	"errors"
	"fmt"

	"rmhd/decomp"
	"rmhd/io/casefile/internal/document"
	"rmhd/physics"
	"rmhd/solver"
)

// resolve reads the parts of a case, each after those that it depends on. A relative
// initial.file starts from the folder.
func resolve(typed *document.Document, folder string) (*Case, error) {
	in := &reader{typed: typed, resolved: document.Values{}}
	c := &Case{resolved: in.resolved}

	p := solver.Problem{Tracers: readTracers(in)}
	f := newFormulas(in, variablesOf(typed, p))
	if p.Scheme = readScheme(in); in.err != nil {
		return nil, in.err
	}
	judge(in, tracersKey, p)
	gas := readGas(f, p.Scheme)
	p.Gamma, p.Law = gas.Gamma, gas.Law
	judge(in, eosKey, p)
	defineGas(f.scope, gas)

	if p.Mesh = readMesh(f, p); in.err != nil {
		return nil, in.err
	}
	p.Refine.Levels = readLevels(f, p)
	f.defineMesh(p.Mesh, p.Refine.Levels)
	c.Ranks = readRanks(f, p.Mesh)
	checkParams(f)
	p.Boundaries = readBoundaries(in, p)
	p.StartTime = readStart(f)
	c.End, c.MaxSteps = readEnd(f, p.StartTime)
	if p.Stepping = readStepping(f, p.Scheme, p.Mesh); in.err != nil {
		return nil, in.err
	}

	c.Seed, p.Project = readSeed(in, folder), readProjection(in, p.Scheme)
	initial, inlets := readInitial(f, p, c.Seed), readInlets(f, p)
	p, c.HasPotential = withStates(p, initial, inlets), len(initial.curl[0]()) > 0
	p.Background = p.Initial
	sources, terms := readSources(f, p)
	p.Sources, p.Events = sources, findEvents(f, p, initial, inlets, terms)
	p.Refine = readRefinement(f, p)
	c.Exact, c.ExactTracers = readExact(f, p, c.End)

	c.Output, c.CheckpointInterval = readOutput(f, p, c.End), readCheckpointInterval(in)
	c.Views = readViews(f, p, c.Output, c.End)
	c.Integrals, p.Integrands, p.Extremes = readColumns(f, p)
	p.Integrals = len(c.Integrals)
	c.IO = readIO(f)

	refuseIdleParams(f)
	c.Problem, c.Warnings, c.flowParams, c.columnDigests = p, f.warnings, f.flowParams, f.columnDigests
	c.flowDigests = f.flowDigests
	return c, in.err
}

// judge blames the key for what the solver finds wrong with the problem so far. The parts
// that are still to be read take the plainest values, to which no scheme objects.
func judge(in *reader, key string, p solver.Problem) {
	if in.err != nil {
		return
	}
	if p.Mesh == (decomp.Mesh{}) {
		p.Mesh = decomp.Mesh{Cells: [3]int{16, 1, 1}, Upper: [3]float64{1, 1, 1}}
	}
	if p.Boundaries[0][0] == "" {
		p.Boundaries = plainBoundaries(p.Mesh)
	}
	p.Gamma = cmp.Or(p.Gamma, 2)
	p.Initial = func(solver.Site) physics.Primitive { return physics.Primitive{} }
	err := p.Validate()
	if errors.Is(err, solver.ErrNeedsCT5) {
		err = fmt.Errorf("%w: set scheme.name=CT5", err)
	}
	in.check(key, err)
}
