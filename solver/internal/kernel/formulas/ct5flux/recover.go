package ct5flux

import (
	"math"
	"unsafe"

	"rmhd/physics"
	"rmhd/physics/eos"
)

// The states of a Recovery.
const (
	Recovered = 0
	// Pending has not converged.
	Pending = 1
	// Cold has converged, to a pressure that is not positive.
	Cold = -1
	// Chilled is admissible, but has far less entropy than any cell that it came from.
	Chilled = -2
)

// Recovery is Newton's method for ξ.
type Recovery struct {
	Xi, State float64
	Of        eos.Invariants
	// LeastS is the least entropy of the cell and its neighbours before the stage,
	// and Magnetised is positive if its field then dwarfed its pressure.
	LeastS, Magnetised float64
	// Carried is 1 in a cell that Carry has dealt with, and else 0.
	Carried float64
}

// IsMagnetised reports whether the cell may be mended for its field.
func (r *Recovery) IsMagnetised() bool { return max(r.Magnetised, r.Carried) > 0 }

// RecoveryState is the place of the State in a row of Recovery.
const RecoveryState = int(unsafe.Offsetof(Recovery{}.State) / 8)

// Begin starts the recovery of a stage's result. Its guess is that ξ has changed as the energy
// has, which in a fast flow keeps |v| below 1 where the old ξ would not. It returns a positive number if the cell is magnetised.
//
//kernel:rows dims=1..3 reduce=max
func Begin(dims int, cells Cross, in, out *physics.Cell, r *Recovery) float64 {
	*r = Recovery{
		Xi: in.Xi * (out.U[physics.Energy] / in.U[physics.Energy]), State: Pending, Of: out.U.Invariants(),
		LeastS: cells[0].S, Magnetised: cells[0].magneticPressure() - magnetised/2*cells[0].P,
	}
	for i := range 2 * dims {
		r.LeastS = min(r.LeastS, cells[1+i].S)
	}
	return r.Magnetised
}

// Iterate takes one Newton step in a pending cell.
//
//kernel:rows gas.Law=0..1 sparse
func Iterate(gas physics.Gas, r *Recovery) {
	s := r.Of.EnergyStep(lawOf(gas), gas.Gamma, r.Xi)
	settled, state := float64(Cold), float64(Pending)
	if s.Pressure > eos.Resolution*r.Xi && r.Of.Mass > 0 {
		settled = Recovered
	}
	// Beside a strong field, the rounding of the energy limits what ξ can reach.
	if s.Small(r.Xi) || math.Abs(s.Residual) <= 1e-15*r.Of.B2 {
		state = settled
	}
	if r.State > 0 {
		r.Xi, r.State = r.Xi-s.Change, state
	}
}

// Deliver hands on a cell's ξ. It returns 2 if the cell is pending, 1 if it is cold, and otherwise 0.
//
//kernel:rows reduce=max
func Deliver(r *Recovery, out *physics.Cell) float64 {
	out.Xi = r.Xi
	return max(2*r.State, -r.State)
}

// Judge marks the magnetised cells whose s lies more than chill below LeastS,
// and returns 1 for any cell that is not recovered.
//
//kernel:rows gas.Law=0..1 reduce=max
func Judge(gas physics.Gas, chill float64, cell *physics.Cell, r *Recovery) float64 {
	p := gas.Primitive(cell)
	var heat eos.Heat
	beta := p.Rho / p.P
	s, _ := lawOf(gas).Prepare(gas.Gamma, beta, math.Log(p.Rho), math.Log(beta), &heat)
	if r.State == Recovered && r.IsMagnetised() && s < r.LeastS-chill {
		r.State = Chilled
	}
	return math.Abs(r.State)
}

// Mending finds the ξ that D, m and B have at a given entropy.
type Mending struct {
	Of        eos.Invariants
	S         float64
	Xi        float64
	Low, High float64 // these bracket the root
	Pending   float64
	// Shortfall is the energy that the cell lacks for that ξ.
	Shortfall float64
}

// MostMendingSteps bounds the calls of Mend.
const MostMendingSteps = 200

// NewMending starts from a guess of ξ.
func NewMending(of eos.Invariants, s, guess float64) Mending {
	return Mending{Of: of, S: s, Xi: max(guess, of.Mass), High: math.MaxFloat64, Pending: 1}
}

// Mend takes one step of Newton's method, guarded by bisection. It returns 1 while the cell is pending.
//
//kernel:rows gas.Law=0..1 reduce=max
func Mend(gas physics.Gas, m *Mending) float64 {
	s := m.Of.EntropyStep(lawOf(gas), gas.Gamma, m.Xi, m.S)
	if s.Residual > 0 {
		m.High = m.Xi
	} else {
		m.Low = m.Xi
	}
	next, small := m.Xi-s.Change, s.Small(m.Xi)
	if !small && !(next > m.Low && next < m.High) {
		next = min(2*m.Xi, 0.5*(m.Low+m.High))
	}
	if m.Pending > 0 {
		m.Xi = next
	}
	if small {
		m.Pending = 0
	}
	return m.Pending
}

// Price gives the Shortfall of a mended cell, and leaves it pending if its pressure is too low to hold.
//
//kernel:rows gas.Law=0..1
func Price(gas physics.Gas, m *Mending) {
	shortfall, p := m.Of.Shortfall(lawOf(gas), gas.Gamma, m.Xi)
	if m.Shortfall = shortfall; !(p > eos.Resolution*m.Xi) {
		m.Pending = 1
	}
}
