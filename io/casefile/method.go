package casefile

import (
	"math"
	"slices"
	"strings"

	"rmhd/solver"
)

// paperKeys are the settings that only the paper's schemes have.
func paperKeys() []string { return []string{"scheme.dissipation", "scheme.basis"} }

// schemeKeys lists the keys that are set and choose a scheme.
func (r *resolver) schemeKeys() []string {
	return slices.DeleteFunc(append(paperKeys(), "scheme.name"), func(key string) bool { return !r.has(key) })
}

func (r *resolver) readScheme() {
	if len(r.schemeKeys()) == 0 {
		r.doc.Set("scheme.name", solver.CT5)
	}
	scheme := solver.Scheme{Name: r.word("scheme.name", solver.SchemeNames()), NoPositivity: !r.flag("scheme.positivity")}
	for _, key := range paperKeys() {
		if scheme.Name == solver.CT5 && r.doc.Overridden("scheme.name") && !r.doc.Overridden(key) {
			r.doc.Set(key, nil) // the file's settings were for another scheme
		}
	}
	// The solver judges one more field each time, so that a refusal has a key.
	scheme.Dissipation = strings.ToLower(asText(r.doc.Get("scheme.dissipation")))
	implied, err := scheme.WithDefaults()
	r.check("scheme.dissipation", err)

	scheme.Basis = strings.ToLower(asText(r.doc.Get("scheme.basis")))
	_, unknownBasis := solver.Scheme{Basis: scheme.Basis}.WithDefaults()
	r.check("scheme.basis", unknownBasis)
	scheme, err = scheme.WithDefaults()
	if err != nil && r.doc.Overridden("scheme.dissipation") && !r.doc.Overridden("scheme.basis") {
		scheme, err = implied, nil // the file's basis gives way to the one that the override needs
	}
	r.check("scheme.basis", err)

	r.Problem.Scheme = scheme
	r.doc.Set("scheme.name", scheme.Name)
	r.doc.Set("scheme.dissipation", scheme.Dissipation)
	r.doc.Set("scheme.basis", scheme.Basis)
	for _, key := range paperKeys() {
		if scheme.Name == solver.CT5 {
			r.doc.Set(key, nil)
		}
	}
}

func (r *resolver) readTime() {
	r.require("time.end", "1.0")
	if r.End = r.number("time.end"); r.End < 0 {
		r.fail("time.end", "it must not be negative: a run starts at t = 0")
	}
	r.MaxSteps = math.MaxInt
	if r.has("time.max_steps") {
		r.MaxSteps = r.count("time.max_steps", r.doc.Get("time.max_steps"), 0)
	}

	stepping := solver.Stepping{
		Integrator: r.word("time.integrator", solver.IntegratorNames()),
		CFL:        r.positive("time.cfl"),
		FixedStep:  r.positive("time.dt"),
	}
	culprit := "time.cfl"
	if stepping.FixedStep > 0 {
		stepping.CFL, culprit = 0, "time.dt"
		r.doc.Set("time.cfl", nil)
	}
	stepping, err := stepping.WithDefaults(r.Problem.Scheme, r.Problem.Mesh)
	r.check(culprit, err)

	r.Problem.Stepping = stepping
	r.doc.Set("time.integrator", stepping.Integrator)
	if stepping.FixedStep == 0 {
		r.setDefault("time.cfl", stepping.CFL)
	}
}
