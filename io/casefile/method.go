package casefile

import (
	"math"
	"strings"

	"rmhd/decomp"
	"rmhd/io/casefile/internal/document"
	"rmhd/solver"
)

const (
	schemeKey      = "scheme.name"
	dissipationKey = "scheme.dissipation"
	basisKey       = "scheme.basis"
	startKey       = "time.start"

	// paperScheme is meant by a case that names no scheme, but a dissipation or a basis.
	paperScheme = "ES5"
)

func choosesScheme(typed *document.Document) bool {
	return typed.Has(schemeKey) || typed.Has(dissipationKey) || typed.Has(basisKey)
}

func readScheme(in *reader) solver.Scheme {
	byDefault := solver.CT5
	if choosesScheme(in.typed) {
		byDefault = paperScheme
	}
	scheme := solver.Scheme{Name: in.word(schemeKey, byDefault, solver.SchemeNames()), NoPositivity: !in.flag("scheme.positivity")}
	if in.err != nil {
		return scheme
	}
	hasBases := scheme.Traits().HasBases
	setting := func(key string) string {
		if !hasBases && in.outranks(schemeKey, key) {
			return "" // the file's setting was for another scheme
		}
		return strings.ToLower(document.Text(in.typed.Get(key)))
	}
	// The solver judges one more field each time, so that a refusal has a key.
	scheme.Dissipation = setting(dissipationKey)
	implied, err := scheme.WithDefaults()
	in.check(dissipationKey, err)

	scheme.Basis = setting(basisKey)
	_, unknownBasis := solver.Scheme{Name: paperScheme, Basis: scheme.Basis}.WithDefaults()
	in.check(basisKey, unknownBasis)
	scheme, err = scheme.WithDefaults()
	if err != nil && in.outranks(dissipationKey, basisKey) {
		scheme, err = implied, nil // the file's basis gives way to the one that the override needs
	}
	if in.check(basisKey, err); hasBases {
		in.resolved[dissipationKey], in.resolved[basisKey] = scheme.Dissipation, scheme.Basis
	}
	return scheme
}

// generalDefault keeps a default out of the resolved case of a scheme that has no other choice.
func generalDefault(scheme solver.Scheme, word string) string {
	if scheme.Traits().IsGeneral {
		return word
	}
	return ""
}

func readStart(f *formulas) float64 {
	if !f.typed.Has(startKey) {
		return 0
	}
	return f.number(startKey)
}

func readEnd(f *formulas, start float64) (end float64, maxSteps int) {
	f.require("time.end", "1.0")
	if end = f.number("time.end"); end < start {
		f.fail(f.overriddenOr(startKey, "time.end"), "the run would end at t = %g, before it starts at t = %g", end, start)
	}
	if key := "time.max_steps"; f.typed.Has(key) {
		return end, f.count(key, f.scalar(key), 0)
	}
	return end, math.MaxInt
}

func readStepping(f *formulas, scheme solver.Scheme, mesh decomp.Mesh) solver.Stepping {
	const integratorKey, cflKey, stepKey = "time.integrator", "time.cfl", "time.dt"
	stepping := solver.Stepping{
		Integrator: f.word(integratorKey, "", solver.IntegratorNames()),
		CFL:        f.positive(cflKey),
		FixedStep:  f.positive(stepKey),
	}
	culprit := cflKey
	if stepping.FixedStep > 0 {
		stepping.CFL, culprit = 0, stepKey
	}
	stepping, err := stepping.WithDefaults(scheme, mesh)
	f.check(culprit, err)

	f.resolved[integratorKey] = stepping.Integrator
	if stepping.FixedStep > 0 {
		delete(f.resolved, cflKey)
	} else if !f.typed.Has(cflKey) {
		f.resolved[cflKey] = stepping.CFL
	}
	return stepping
}
