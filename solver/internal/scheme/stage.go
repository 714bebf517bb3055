package scheme

import (
	"rmhd/solver/internal/cells"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/rk"
)

// Stage says what a sweep over the patches reads and writes. It stays as it is during the sweep.
type Stage struct {
	// Moment is the state whose rates are wanted. Result takes the result, and is scratch until then.
	cells.Moment
	Result patch.Register
	// Observes asks only for the entropy budget: in the ledger, and each cell's production in the first field of patch.Start.
	Observes bool

	// Ordinal counts from 0, and Last marks the last stage of a step.
	Ordinal int
	Last    bool
	// Mix is the stage, which draws on the first NumEarlier of patch.Start and patch.Middle.
	Mix        stage.Mix
	NumEarlier int
	// Copy takes a copy of the input's own cells, unless it is the input itself.
	Copy patch.Register
	// Span is the time for which the stage's rates count in the whole step,
	// and EulerStep the longest that they are followed in any Euler step.
	Span, EulerStep float64
	// Sources is nil if there are none. Cooled says that they include heating or cooling.
	Sources Supplier
	Cooled  bool

	// Positivity lets a scheme do more for it than to report inadmissible cells.
	Positivity bool
	// Limited blends the faces towards the first-order flux, by the patches' Shares. Its signal speeds may be up to LowSpeeds.
	Limited   bool
	LowSpeeds [3]float64
	// LastResort is positive once shorter steps have been tried, and have not helped. It is
	// then the factor by which the step has been shortened.
	LastResort float64

	// offsets holds the slots of the input, of the two earlier states and of the result.
	offsets [4]int
}

// Supplier adds to the rates of a line.
type Supplier interface {
	Supply(task *Task, rates Rates)
}

// The slots of a patch's offsets. Those of the start stay zero.
const (
	startSlot = iota
	evenSlot
	oddSlot
	middleSlot
	OffsetSlots
)

// offsetSlot returns where the offsets of stage i's input lie.
func offsetSlot(method rk.Method, i int) int {
	switch {
	case i == 0:
		return startSlot
	case i < len(method.Stages) && method.Stages[i].IsMiddle:
		return middleSlot
	}
	return [...]int{evenSlot, oddSlot}[i%2]
}

// NewStage returns stage i of a step of length dt, with its registers and weights.
func NewStage(method rk.Method, i int, dt float64) Stage {
	line, states := method.Stages[i], [2]patch.Register{patch.State, patch.Spare}
	s := Stage{
		Moment: cells.Moment{Register: states[i%2]}, Result: states[1-i%2], Copy: states[i%2],
		Ordinal: i, Last: i == len(method.Stages)-1, Mix: stage.Mix{Dt: line.Dt * dt}, NumEarlier: len(line.Pulls),
		Span: method.Weight(i) * dt, EulerStep: dt / method.SSP,
	}
	copy(s.Mix.Pull[:], line.Pulls)
	if i == 0 {
		s.Copy = patch.Start
	} else if line.IsMiddle {
		s.Copy = patch.Middle
	}
	in := offsetSlot(method, i)
	s.offsets = [...]int{in, in, in, offsetSlot(method, i+1)}
	copy(s.offsets[1:][:s.NumEarlier], []int{startSlot, middleSlot})
	return s
}
