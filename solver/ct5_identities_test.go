package solver

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/scheme"
)

func gasLaws() []physics.GasLaw { return []physics.GasLaw{physics.IdealGas, physics.TaubMathews} }

func withCT5(p Problem) Problem {
	p.Scheme.Name = CT5
	return p
}

// lattice holds a number for each cell of a periodic mesh. Its operators are written
// from docs/method.md, and share nothing with the scheme.
type lattice struct {
	cells  [3]int
	values []float64
}

// convolved applies weights along an axis. The first is that of the cell at the given offset.
func (l lattice) convolved(axis, first int, scale float64, weights ...float64) lattice {
	result := lattice{l.cells, make([]float64, len(l.values))}
	for i := range l.values {
		for k, weight := range weights {
			at := decomp.Unflatten(i, l.cells)
			at[axis] = (at[axis] + first + k + 6*l.cells[axis]) % l.cells[axis]
			result.values[i] += scale * weight * l.values[decomp.Flatten(at, l.cells)]
		}
	}
	return result
}

func (l lattice) toFaces(axis int) lattice {
	return l.convolved(axis, -2, 1.0/1440, 11, -93, 802, 802, -93, 11)
}

func (l lattice) smoothed(axis int) lattice {
	return l.toFaces(axis).convolved(axis, -3, 1.0/60, 1, -8, 37, 37, -8, 1)
}

func (l lattice) slope(axis int, spacing float64) lattice {
	return l.convolved(axis, -3, 1/(60*spacing), -1, 9, -45, 0, 45, -9, 1)
}

func (l lattice) add(weight float64, other lattice) {
	for i, value := range other.values {
		l.values[i] += weight * value
	}
}

// cornerDivergence is Div B.
func cornerDivergence(t *testing.T, s *Solver) []float64 {
	mesh := s.problem.Mesh
	sum := lattice{mesh.Cells, make([]float64, mesh.CellCount())}
	for axis, name := range []string{"B1", "B2", "B3"} {
		b := lattice{mesh.Cells, field(t, s, name)}
		sum.add(1, b.convolved(axis, 0, 1/mesh.Spacing(axis), -1, 1).toFaces((axis+1)%3).toFaces((axis+2)%3))
	}
	return sum.values
}

// rough has an independent state in each cell of a periodic mesh with unequal spacings.
// Its field is a mean one plus the curl of a random potential.
func rough(law physics.GasLaw, meanField float64, cells ...int) Problem {
	p := withCT5(box(0, 1, halo.Periodic, 1.4, nil, cells...))
	mesh, random := p.Mesh, rand.New(rand.NewPCG(7, 8))
	var b [3]lattice
	for k := range b {
		b[k] = lattice{mesh.Cells, slices.Repeat([]float64{meanField * float64(k+1) / 3}, mesh.CellCount())}
	}
	for k := range 3 {
		potential, next, last := lattice{mesh.Cells, make([]float64, mesh.CellCount())}, (k+1)%3, (k+2)%3
		for i := range potential.values {
			potential.values[i] = random.NormFloat64() / float64(2*slices.Max(cells))
		}
		b[next].add(1, potential.slope(last, mesh.Spacing(last)).smoothed(next))
		b[last].add(-1, potential.slope(next, mesh.Spacing(next)).smoothed(last))
	}
	p.Law, p.Initial = law, func(s Site) physics.Primitive {
		q, i := scattered(s), decomp.Flatten(s.Cell, mesh.Cells)
		q.B = physics.Vec3{b[0].values[i], b[1].values[i], b[2].values[i]}
		return q
	}
	return p
}

func eachRoughProblem(test func(name string, p Problem)) {
	for _, cells := range [][]int{{150}, {1, 1, 23}, {19, 14}, {12, 1, 17}, {1, 13, 3}, {9, 8, 11}} {
		for _, law := range gasLaws() {
			for _, meanField := range []float64{1, 10} { // the stronger one dominates the gas
				test(fmt.Sprint(cells, ", law ", law, ", field ", meanField), rough(law, meanField, cells...))
			}
		}
	}
}

func largest(values []float64) float64 { return max(slices.Max(values), -slices.Min(values)) }

func TestCT5ConservesRoughDataAndKeepsDivBZero(t *testing.T) {
	eachRoughProblem(func(name string, p Problem) {
		s := start(t, p, Options{})
		before := s.Diagnostics()
		takeSteps(t, s, 4)
		after := s.Diagnostics()
		mass, energy := after.Mass/before.Mass-1, (after.Energy-after.EnergyAdded)/before.Energy-1
		momentum := largestDifference(after.Momentum[:], before.Momentum[:]) / before.Energy
		divB := largest(cornerDivergence(t, s)) / largest(field(t, s, "B3")) / float64(slices.Max(p.Mesh.Cells[:]))
		if !(largest([]float64{mass, energy, momentum, divB, after.DivB}) < 1e-14) {
			t.Errorf("%s: mass changes by %.2g, energy by %.2g, momentum by %.2g; div B is %.2g, reported as %.2g", name, mass, energy, momentum, divB, after.DivB)
		}
	})
}

func TestCT5LeavesADivergenceWhereItIs(t *testing.T) {
	for _, cells := range [][]int{{40}, {19, 14}, {9, 8, 11}} {
		s := start(t, withCT5(box(0, 1, halo.Periodic, 1.4, scattered, cells...)), Options{})
		want, normal := cornerDivergence(t, s), field(t, s, "B1")
		takeSteps(t, s, 4)
		requireNear(t, "Div B", cornerDivergence(t, s), want, 1, 1e-14)
		requireNear(t, "divb", field(t, s, "divb"), want, 1, 1e-14)
		if len(cells) == 1 && !slices.Equal(field(t, s, "B1"), normal) {
			t.Error("B1 has changed in 1D")
		}
	}
}

// rateKeeper collects dU/dt from a room.
type rateKeeper struct {
	cells [3]int
	rates []physics.State
}

func (k *rateKeeper) Supply(_ *scheme.Task, r scheme.Rates) {
	for i := range r.N {
		k.rates[decomp.Flatten(r.First, k.cells)+i] = r.Change.At(i)
	}
}

func rates(s *Solver) []physics.State {
	keeper, stage := &rateKeeper{s.Block().Size, make([]physics.State, s.Block().CellCount())}, scheme.NewStage(s.method, 0, 0)
	stage.Sources = keeper
	s.sweeper.Sweep(stage, s.swept)
	return keeper.rates
}

// entropyVariables gives W = ∂ℰ/∂U from the thermodynamics alone: W0 is h/Θ less the entropy per mass.
func entropyVariables(p Problem, q physics.Primitive) (w physics.State) {
	theta := q.P / q.Rho
	h, entropy := 1+p.Gamma/(p.Gamma-1)*theta, math.Log(q.P/math.Pow(q.Rho, p.Gamma))/(p.Gamma-1)
	if p.Law == physics.TaubMathews {
		h = taubEnthalpy(theta)
		entropy = 1.5*math.Log(theta*(h-theta)) - math.Log(q.Rho)
	}
	lorentz, vB := q.Lorentz(), q.V[0]*q.B[0]+q.V[1]*q.B[1]+q.V[2]*q.B[2]
	w[physics.Mass], w[physics.Energy] = h/theta-entropy, -lorentz/theta
	for k, v := range q.V {
		w[physics.Momentum+k], w[physics.Field+k] = lorentz/theta*v, lorentz/theta*(q.B[k]/(lorentz*lorentz)+vB*v)
	}
	return w
}

func taubEnthalpy(theta float64) float64 { return 2.5*theta + math.Sqrt(1+2.25*theta*theta) }

// entropyChanges returns W·dU/dt in each cell, and the sum of the magnitudes of its terms.
func entropyChanges(s *Solver) (changes, scales []float64) {
	for i, rate := range rates(s) {
		cell := cellAt(s, decomp.Unflatten(i, s.Block().Size))
		w, scale := entropyVariables(s.problem, s.problem.Gas().Primitive(&cell)), 0.0
		for k := range w {
			scale += math.Abs(w[k] * rate[k])
		}
		changes, scales = append(changes, w.Dot(rate)), append(scales, scale)
	}
	return changes, scales
}

func TestCT5LosesExactlyTheEntropyThatItReports(t *testing.T) {
	eachRoughProblem(func(name string, p Problem) {
		rough := p.Initial
		for _, warmth := range []float64{1e-4, 1, 1e4} {
			p.Initial = func(s Site) physics.Primitive {
				q := rough(s)
				q.Rho /= warmth
				return q
			}
			s := start(t, p, Options{})
			production := field(t, s, "entropy_production")
			changes, scales := entropyChanges(s)
			var miss, scale float64
			for i := range changes {
				miss, scale = miss+changes[i]+production[i], scale+scales[i]
			}
			if !(math.Abs(miss) < 1e-13*scale && slices.Min(production) >= 0 && slices.Max(production) > 0) {
				t.Errorf("%s, p/rho near %g: the identity misses by %.2g; the least production is %g", name, warmth, miss/scale, slices.Min(production))
			}
		}
	})
}
