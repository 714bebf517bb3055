package preflight

import (
	"fmt"
	"strings"

	"rmhd/io/casefile"
	"rmhd/solver"
)

// LargeProjection is the relative change of B beyond which a projection deserves a
// warning. Smooth fields with no divergence change far less, on any usable mesh.
const LargeProjection = 0.01

const potentialAdvice = "Check the field; one from the vector potential initial.A1, A2, A3 has no divergence, " +
	"if it repeats across periodic sides"

// ProjectionWarning tells that a run has changed its initial field by so much.
func ProjectionWarning(c *casefile.Case, change float64) string {
	advice := potentialAdvice
	if c.Seed.File != "" {
		advice = "Data from a coarser mesh, or from one of the paper's schemes, have some div B at their jumps; " +
			"otherwise check the field in initial.file"
	}
	return fmt.Sprintf("the initial div B was not zero: the projection that removed it changed B by %.2g of its size. %s", change, advice)
}

// trialProjection projects the field on a small mesh, and warns if that changes it much.
func trialProjection(c *casefile.Case) string {
	const mostCells = 1 << 15
	var counts []string
	for _, n := range shrink(c.Problem.Mesh.Cells, mostCells) {
		counts = append(counts, fmt.Sprint(n))
	}
	small, err := casefile.Parse([]byte(c.TOML()), c.Name, []string{
		"mesh.cells=[" + strings.Join(counts, ",") + "]", "mesh.ranks=auto", "refine=auto", "time.dt=auto", "initial.project=true",
	})
	// A case may not suit a small mesh. The run itself then tells, and refuses what is wrong.
	if err != nil {
		return ""
	}
	s, err := solver.New(small.Problem, solver.Options{Threads: 1})
	if err != nil {
		return ""
	}
	defer s.Close()
	switch change := s.Projected(); {
	case change <= LargeProjection:
		return ""
	case c.Problem.Project:
		return fmt.Sprintf("the initial div B is not zero: the projection that removes it will change B by about %.2g of its size. %s",
			change, potentialAdvice)
	default:
		return fmt.Sprintf("the initial div B is not zero, in about %.2g of B, and stays so since initial.project is false. %s",
			change, potentialAdvice)
	}
}
