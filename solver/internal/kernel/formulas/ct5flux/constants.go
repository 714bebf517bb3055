package ct5flux

// This table has every number of CT5 that is chosen and not derived, but for guards against rounding and those of tracers.
// It serves all meshes.
// Judge a change by the scorecard of docs/verification.md, never by one flow.

// alpha is how many times the difference behind a cell its interpolant may add. With more, a contact rings.
const alpha = 2

// The shock sensor. Its ramps are gentle, because a steep one makes a shock magnify round-off.
const (
	// Below weakShock, the range of ln p around a cell counts as smooth flow. A weaker shock hardly rings.
	weakShock = 0.15
	// From strongShock on, a standing shock is of first order. Less smears all shocks, and more leaves ripples behind slow ones.
	strongShock = 5.5
	// A front at the speed of light counts for leastSlowness of a standing one. With none it overshoots, and with more its shell is smeared.
	leastSlowness = 0.1
	// A small share takes so much of itself from the slopes, and a full one all.
	// More would smear Orszag-Tang's shocks, and less leaves ripples.
	flattening = 0.9
	// A shock closes at fullClosing of the speed of the waves, or faster. A steep gradient that stands or expands does not.
	fullClosing = 0.1
	// A second difference of v begins to count at weakKink times the speed of sound, and counts in full at strongKink.
	// The long stencils would ring there, and heat cold gas. Lower values would blur shear layers that are resolved.
	weakKink, strongKink = 0.7, 2
)

// The viscous terms of a shock along r, which vanish with Δr/r. They are fitted to converging streams.
const (
	// Both terms have their full weight from this share on.
	radialShare = 0.27
	// The tension of a cold gas and of a hot one keep a shock from running ahead.
	coldTension, hotTension = 0.098, 2.8
	// mostShear bounds the hot gas's shear of u, in units of γ. It would else stall the fastest streams.
	mostShear = 1.25
	// conduction is the heat that leaves the centre for each unit of the shock's work.
	conduction = 5.8
	// mostConduction bounds it, as a share of a first-order flux of heat. More would be too stiff for the step.
	mostConduction = 0.5
	// The heat fades as r grows from so many cells on, since a plane shock needs none.
	planeRadius = 200
)

// Strong fields, and cells that fail.
const (
	// Dominant is the |B|²/ξ above which the errors of an Euler step in the field's energy and in m·B swamp the gas.
	Dominant = 10
	// magnetised is the b²/p above which they can exceed p in smooth flow.
	magnetised = 20
	// Chill is how far s may then fall below its least value nearby, which halves p. Shocks undershoot by less.
	Chill = 0.7
	// Dearest is the share of its energy that a cell may be given to mend it. A greater lack is no small error, and is left to the limiter.
	Dearest = 0.01
	// Fade is the distance in cells over which the limiter's share falls to 0. A sharp edge would seed the next failure.
	Fade = 3
)

// The step: docs/method.md, "Time stepping".
const (
	// SafeShare is the part of the limit of linear stability that the default step takes. With more, shocks magnify round-off.
	SafeShare = 0.75
	// SafeShareIn1D is less, since a shock there has the whole CFL number along its own direction.
	SafeShareIn1D = 0.5
	// AxisWeight keeps the CFL number along any one axis below that in 1D. Else a plane shock breaks up into stripes.
	AxisWeight = 1.75
	// DiagonalWeight allows for a cold stream whose dissipation is of first order everywhere.
	DiagonalWeight = 1.1
	// Above MostCFL noise slowly grows, because the bounds move its highest frequencies off the imaginary axis.
	MostCFL = 1.75
)
