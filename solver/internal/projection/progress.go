package projection

import (
	"math"

	"rmhd/halo"
)

// progress tells how far a projection has come, by the digits that its divergence has lost.
type progress struct {
	// watch may be nil.
	watch func(done float64) error
	// The divergence at first, now and in the end. All are 0 while the field is untouched.
	first, left, goal float64
}

// begin is called before each change of the field. It is collective, and fails if any rank's watch does.
func (g *grid) begin(left, goal float64) error {
	g.first, g.left, g.goal = max(g.first, left), left, goal
	return g.report(1)
}

// report is begin for a solve that has since shrunk the divergence by some factor.
func (g *grid) report(factor float64) (err error) {
	if g.watch != nil {
		err = g.watch(min(math.Log(g.first/(g.left*factor))/math.Log(g.first/g.goal), 1))
	}
	return halo.Agree(g.comm, err)
}
