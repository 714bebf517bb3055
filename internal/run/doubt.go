package run

import (
	"fmt"
	"slices"

	"rmhd/decomp"
	"rmhd/solver"
)

// doubtfulLimited is the share of limited cells in one step above which a result
// is doubtful. Balsara's third tube on 32 cells stays below it.
const doubtfulLimited = 0.15

// doubtfulDivB is the same for Diagnostics.DivB. On a coarse mesh much of that
// is truncation error: Orszag-Tang on N² cells reaches up to 4.5/N.
func doubtfulDivB(mesh decomp.Mesh) float64 {
	return max(0.1, 8/float64(slices.Max(mesh.Cells[:])))
}

// doubts are the worst values so far of the measures of a run's health.
type doubts struct {
	DivB    peak `json:"divb"`
	Limited peak `json:"limited"`
}

// peak is zero until a value has been above its level.
type peak struct {
	Value float64 `json:"value"`
	Time  float64 `json:"time"`
}

// raise notes a value, and reports whether it is the first above the level.
func (p *peak) raise(value, time, level float64) bool {
	if !(value > max(level, p.Value)) {
		return false
	}
	first := p.Value == 0
	*p = peak{value, time}
	return first
}

// observe takes in a state that was reached by so many stages, and
// returns the warnings that it is the first to deserve.
func (d *doubts) observe(state solver.Diagnostics, mesh decomp.Mesh, stages int) (warnings []string) {
	if d.DivB.raise(state.DivB, state.Time, doubtfulDivB(mesh)) {
		warnings = append(warnings, d.divBWarning())
	}
	if stages > 0 && d.Limited.raise(float64(state.Limited)/float64(stages*mesh.CellCount()), state.Time, doubtfulLimited) {
		warnings = append(warnings, d.limitedWarning())
	}
	return warnings
}

func (d *doubts) warnings() (warnings []string) {
	if d.DivB.Value > 0 {
		warnings = append(warnings, d.divBWarning())
	}
	if d.Limited.Value > 0 {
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
