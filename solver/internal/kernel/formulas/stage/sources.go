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

// Force starts a Supply with a force per volume.
//
//kernel:rows
func Force(values *Values, force *physics.Vec3, supply *Supply) {
	*supply = Supply{Momentum: *force, Energy: force.Dot(values.V)}
}

const (
	// DeepestCooling is the part of its pressure that a cell may lose in one Euler step.
	DeepestCooling = 0.7
	// coldest is the p/E at which cooling ends: the rounding of E would swamp a lower pressure.
	coldest = 1e-10
)

// TryHeat gives the lowest heating rate that the cell can bear in an Euler step of some length,
// and the pressure that the step would lead to at the given rate, held to that.
//
//kernel:rows gas.Law=0..1
func TryHeat(gas physics.Gas, step float64, cell *physics.Cell, values *Values, rate, lowest, trial *float64) {
	law, rho, p := eos.Of(int(gas.Law)), values.Rho, values.P
	w := law.Enthalpy(gas.Gamma, rho, p)
	// At fixed D, m - q u t and E - q γ t, dp/dt = q (∂p/∂ε) / (γ (1 - c² v²)), with the speed of sound c.
	slope, v2 := law.PressureChange(gas.Gamma, rho, p, w, 0, 1), values.V.Dot(values.V)
	gain := step * slope * w / ((1 - slope) * values.Lorentz * (w - law.Stiffness(gas.Gamma, rho, p)*v2))
	*lowest = -DeepestCooling * max(0, p-coldest*cell.U[physics.Energy]) / gain
	*trial = p + held(*rate, *lowest)*gain
}

// held raises a rate to the lowest, but leaves it as it is if it is not finite.
func held(rate, lowest float64) float64 {
	if rate < lowest && rate >= -math.MaxFloat64 {
		rate = lowest
	}
	return rate
}

// Heat adds a heating rate to a Supply, or starts one with it. If the rate at the trial
// pressure has the other sign, the step would overshoot a balance: it then goes just that far,
// and takes away the heat of the entropy that the scheme produces meanwhile.
//
//kernel:rows
func Heat(add bool, values *Values, rate, lowest, rateAtTrial, production *float64, supply *Supply) {
	q := held(*rate, *lowest)
	if *rate**rateAtTrial < 0 {
		part := *rate / (*rate - *rateAtTrial)
		q = held(part*q-(1-part)**production*values.P/values.Rho, *lowest)
	}
	if !add {
		*supply = Supply{}
	}
	supply.Momentum = supply.Momentum.PlusTimes(q*values.Lorentz, values.V)
	supply.Energy += q * values.Lorentz
	supply.Entropy = -q * values.Rho / values.P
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
