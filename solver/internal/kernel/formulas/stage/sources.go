package stage

import (
	"math"

	"rmhd/physics"
	"rmhd/physics/eos"
)

// Values are what a user's formula may know of a cell: the primitive fields, then
// the Lorentz factor and the magnetic pressure.
type Values struct {
	physics.Primitive
	Lorentz, MagneticPressure float64
}

// Describe gives the Values of a cell. Snapshots hold them, so they are those of package physics to the bit.
//
//kernel:rows gas.Law=0..1 unfused
func Describe(gas physics.Gas, cell *physics.Cell, values *Values) {
	p := gas.Primitive(cell)
	*values = Values{p, p.Lorentz(), p.MagneticPressure()}
}

// Supply is what the sources add per volume and time.
type Supply struct {
	Momentum        physics.Vec3
	Energy, Entropy float64
}

// The places of the fields of a Supply in their row.
const (
	SupplyMomentum = 0
	SupplyEnergy   = 3
	SupplyEntropy  = 4
)

const (
	// Gentle is the most that an Euler step may change a source, or lower the pressure by cooling, as a part of either.
	// Any other source is stiff. At this limit ssprk3 still follows a decay over ten e-folds within 2%.
	Gentle = 0.25
	// Coldest is the p/E at which cooling ends: the rounding of E would swamp a lower pressure.
	Coldest = 1e-10
	// FirstMark marks a cell whose source is stiff from the first stage of a step on. Later stages count up from it.
	FirstMark = 1
	// floorProbe is how far above the pressure a heating of zero is tried, to find whether the gas lies on a floor.
	// It takes in the ripples behind a shock, for the shock may move onto those cells.
	floorProbe = 0.1
	// imperceptible is a change of v or ln p whose effect on a source may be rounding.
	imperceptible = 1e-13
)

// OverInertia returns the change of v that a small change of m makes at a fixed ξ.
func OverInertia(xi float64, b, change physics.Vec3) physics.Vec3 {
	return change.Times(xi).PlusTimes(change.Dot(b), b).Times(1 / (xi * physics.PlusDot(xi, b, b)))
}

// FourChange returns the change of u = γv that goes with a small one of v.
func FourChange(lorentz float64, v, change physics.Vec3) physics.Vec3 {
	return change.PlusTimes(lorentz*lorentz*v.Dot(change), v).Times(lorentz)
}

// TryForce gives roughly the values that an Euler step of the force alone would lead to.
//
//kernel:rows
func TryForce(step float64, cell *physics.Cell, values *Values, force *physics.Vec3, trial *Values) {
	v, lorentz := values.V, values.Lorentz
	push, along := OverInertia(cell.Xi, values.B, force.Times(step)), OverInertia(cell.Xi, values.B, v)
	growth := cell.Xi * lorentz * lorentz // of ξ with v²/2, in cold gas
	u := FourChange(lorentz, v, push.PlusTimes(-growth*v.Dot(push)/(1+growth*v.Dot(along)), along)).PlusTimes(lorentz, v)
	*trial = *values
	trial.Lorentz = math.Sqrt(physics.PlusDot(1, u, u))
	inverse := 1 / trial.Lorentz
	trial.V, trial.Rho = u.Times(inverse), cell.U[physics.Mass]*inverse
}

// JudgeForce marks a cell whose force is stiff, unless it has a mark. It returns the cell's mark.
//
//kernel:rows reduce=max
func JudgeForce(mark float64, values, trial *Values, force, atTrial *physics.Vec3, marked *float64) float64 {
	// An Euler step errs in the kinetic energy, of which cold gas bears little.
	const heatOfError = 1e-3
	change, push := atTrial.Minus(*force), trial.V.Minus(values.V)
	push2 := push.Dot(push)
	allowed := min(Gentle*Gentle*push2, heatOfError*values.P/values.Rho)
	if *marked == 0 && push2 > imperceptible*imperceptible && !(change.Dot(change)*push2 <= allowed*force.Dot(*force)) {
		*marked = mark
	}
	return *marked
}

// unlessMarked is a factor that leaves a stiff source out, but not one that is not finite.
func unlessMarked(marked float64) float64 {
	factor := 1.0
	if marked > 0 {
		factor = 0
	}
	return factor
}

// Force starts a Supply with a force per volume.
//
//kernel:rows
func Force(values *Values, force *physics.Vec3, marked *float64, supply *Supply) {
	f := force.Times(unlessMarked(*marked))
	*supply = Supply{Momentum: f, Energy: f.Dot(values.V)}
}

// TryHeat gives roughly the pressure that an Euler step of the heating alone would lead to.
// If that cools too deeply, it says so instead.
//
//kernel:rows gas.Law=0..1
func TryHeat(gas physics.Gas, step float64, cell *physics.Cell, values *Values, rate, trial, tooDeep *float64) {
	law, rho, p := eos.Of(int(gas.Law)), values.Rho, values.P
	w := law.Enthalpy(gas.Gamma, rho, p)
	// At fixed D, m - q u t and E - q γ t, dp/dt = q (∂p/∂ε) / (γ (1 - c² v²)), with the speed of sound c.
	slope, v2 := law.PressureChange(gas.Gamma, rho, p, w, 0, 1), values.V.Dot(values.V)
	change := *rate * step * slope * w / ((1 - slope) * values.Lorentz * (w - law.Stiffness(gas.Gamma, rho, p)*v2))
	*trial, *tooDeep = p+change, 0
	if *rate == 0 {
		*trial = p * (1 + floorProbe)
	}
	if change < -Gentle*max(0, p-Coldest*cell.U[physics.Energy]) {
		*trial, *tooDeep = p, 1
	}
}

// Heat adds a heating rate to a Supply, or starts one with it. It marks the cell as JudgeForce does.
//
//kernel:rows reduce=max
func Heat(add bool, mark float64, values *Values, rate, trial, atTrial, tooDeep, marked *float64, supply *Supply) float64 {
	changes := math.Abs(*trial-values.P) > imperceptible*values.P && !(math.Abs(*atTrial-*rate) <= Gentle*math.Abs(*rate))
	if *marked == 0 && (changes || *tooDeep > 0) {
		*marked = mark
	}
	q := *rate * unlessMarked(*marked)
	if !add {
		*supply = Supply{}
	}
	supply.Momentum = supply.Momentum.PlusTimes(q*values.Lorentz, values.V)
	supply.Energy += q * values.Lorentz
	supply.Entropy = -q * values.Rho / values.P
	return *marked
}

// AddSupply adds the sources to dU/dt, and weighs them for the budget of the step.
// It returns 1 for a cell whose sources are not finite, and leaves them out.
//
//kernel:rows reduce=max
func AddSupply(weight float64, supply *Supply, change *physics.State, bad *float64) float64 {
	*bad = 1
	if math.Abs(supply.Energy)+supply.Momentum.Dot(supply.Momentum) <= math.MaxFloat64 {
		*bad = 0
		for k, force := range supply.Momentum {
			change[physics.Momentum+k] += force
		}
		change[physics.Energy] += supply.Energy
	}
	*supply = Supply{supply.Momentum.Times(weight), supply.Energy * weight, supply.Entropy * weight}
	return *bad
}
