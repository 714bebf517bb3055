package run

import (
	"fmt"

	"rmhd/solver"
)

// The levels above which a result is doubtful.
const (
	doubtfulDivB    = 0.05
	doubtfulLimited = 0.01
)

// doubts are the worst values so far of the measures of a run's health.
type doubts struct {
	DivB    peak `json:"divb"`
	Limited peak `json:"limited"`
}

type peak struct {
	Value float64 `json:"value"`
	Time  float64 `json:"time"`
}

// raise notes a value, and reports whether it is the first above the level.
func (p *peak) raise(value, time, level float64) bool {
	first := p.Value <= level && value > level
	if value > p.Value {
		*p = peak{value, time}
	}
	return first
}

// observe takes in a state that was reached by so many updates of a cell, and
// returns the warnings that it is the first to deserve.
func (d *doubts) observe(state solver.Diagnostics, updates int) (warnings []string) {
	if d.DivB.raise(state.DivB, state.Time, doubtfulDivB) {
		warnings = append(warnings, d.divBWarning())
	}
	if updates > 0 && d.Limited.raise(float64(state.Limited)/float64(updates), state.Time, doubtfulLimited) {
		warnings = append(warnings, d.limitedWarning())
	}
	return warnings
}

func (d *doubts) warnings() (warnings []string) {
	if d.DivB.Value > doubtfulDivB {
		warnings = append(warnings, d.divBWarning())
	}
	if d.Limited.Value > doubtfulLimited {
		warnings = append(warnings, d.limitedWarning())
	}
	return warnings
}

func (d *doubts) divBWarning() string {
	return fmt.Sprintf("the result is doubtful: div B reached %.3g of |B|/dx at t = %.6g (the divb column of history.csv), "+
		"and its source term does not conserve energy or momentum. Compare with a finer mesh", d.DivB.Value, d.DivB.Time)
}

func (d *doubts) limitedWarning() string {
	return fmt.Sprintf("the result is doubtful: the positivity limiter acted on %.3g%% of the cells at t = %.6g, "+
		"and limited cells are only first-order accurate. Compare with a finer mesh and a smaller time.cfl", 100*d.Limited.Value, d.Limited.Time)
}
