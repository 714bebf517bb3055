package formula

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func stateScope(tb testing.TB, params map[string]string) *Scope {
	tb.Helper()
	s := scopeWith(tb, params)
	for _, name := range []string{"rho", "p", "v1", "B1", "jet"} {
		if err := s.DefineVariable(name); err != nil {
			tb.Fatal(err)
		}
	}
	return s
}

func stateProgram(tb testing.TB, s *Scope, texts ...string) *Program {
	tb.Helper()
	var terms []Term
	for _, text := range texts {
		f, err := s.CompileState(text)
		if err != nil {
			tb.Fatalf("%s: %v", text, err)
		}
		terms = append(terms, f.Term)
	}
	p, err := s.Program(terms...)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func TestNamesInFormulasOfTheState(t *testing.T) {
	params := map[string]string{"jet": "10", "P": "100", "twice": "2*p", "theta": "p/rho"}
	values := map[string]float64{"rho": 2, "p": 3, "v1": 5, "B1": 7}
	for text, want := range map[string]struct {
		variables string
		value     float64
	}{
		"p/rho": {"rho p", 1.5}, "jet*v1": {"v1", 50}, "P + p": {"p", 103}, "b1 + RHO": {"rho B1", 9},
		"theta": {"rho p", 1.5}, "twice": {"", 200}, "jet > 0 ? p : rho": {"p", 3}, "t": {"", 4}, "vx + BX": {"v1 B1", 12},
	} {
		p := stateProgram(t, stateScope(t, params), text)
		var state []float64
		for _, name := range p.Variables() {
			state = append(state, values[name])
		}
		var got [1]float64
		p.Run(Inputs{T: 4}, got[:], state...)
		if used := strings.Join(p.Variables(), " "); used != want.variables || got[0] != want.value {
			t.Errorf("%s = %g from %q, want %+v", text, got[0], used, want)
		}
	}

	s := stateScope(t, params)
	if got := valueAt(t, s, "p", Inputs{}); got != 100 {
		t.Errorf("outside formulas of the state p is %g, and not the parameter P", got)
	}
	for _, text := range []string{"x + 2*rho", "sin(theta)"} {
		if _, err := s.Compile(text); err == nil || !strings.Contains(err.Error(), "is part of the state") {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for text, advice := range map[string]string{"rhoo": "did you mean rho?", "rho*u2": "write lorentz*v2", "E2*B3": "write out B x v"} {
		if _, err := s.CompileState(text); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	for _, name := range []string{"x", "pi", "my-jet", "2nd"} {
		if s.DefineVariable(name) == nil {
			t.Errorf("a variable may be called %s", name)
		}
	}
}

func randomValues(random *rand.Rand, n int) []float64 {
	special := []float64{0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.NaN(), 5e-324}
	values := make([]float64, n)
	for i := range values {
		if values[i] = random.NormFloat64(); random.IntN(8) == 0 {
			values[i] = special[random.IntN(len(special))]
		}
	}
	return values
}

// compareRowsWithSites changes one input at a time, so that a stale term would show.
func compareRowsWithSites(t *testing.T, p *Program, random *rand.Rand, lengths ...int) {
	t.Helper()
	rows, row := p.Rows(), Row{State: make([][]float64, len(p.variables))}
	got, want, state := make([][]float64, len(p.outputs)), make([]float64, len(p.outputs)), make([]float64, len(p.variables))
	for _, n := range lengths {
		row.X, row.Cell = make([]float64, n), make([]float64, n)
		for change := range 6 {
			switch change {
			case 1, 2, 3:
				*[]*float64{&row.Y, &row.Z, &row.T}[change-1] = randomValues(random, 1)[0]
			case 4:
				copy(row.X, randomValues(random, n))
			}
			for i := range row.Cell {
				row.Cell[i] = CellKey([3]int{i, change})
			}
			for i := range row.State {
				row.State[i] = randomValues(random, n)
			}
			for i := range got {
				got[i] = make([]float64, n)
			}
			rows.Run(row, got...)
			for i, x := range row.X {
				for v := range state {
					state[v] = row.State[v][i]
				}
				p.Run(Inputs{x, row.Y, row.Z, row.T, row.Cell[i]}, want, state...)
				for k, w := range want {
					if g := got[k][i]; !sameBits(g, w) && (!math.IsNaN(g) || !math.IsNaN(w)) {
						t.Fatalf("output %d, cell %d of %d: %v in a row, %v alone", k, i, n, g, w)
					}
				}
			}
		}
	}
}

func randomFormula(random *rand.Rand, all map[string]operation, name string, depth int) string {
	args := make([]any, all[name].arity)
	for i := range args {
		leaves := []string{"x", "y", "z", "t", "rho", "p", "jet", "2", "0.3"}
		args[i] = leaves[random.IntN(len(leaves))]
		if depth > 0 && random.IntN(3) > 0 {
			inner := []string{"+", "-", "*", "/", "sin", "<", "?", "atan2"}
			args[i] = "(" + randomFormula(random, all, inner[random.IntN(len(inner))], depth-1) + ")"
		}
	}
	switch operator, isUnary := strings.CutPrefix(name, "unary "); {
	case isUnary:
		return fmt.Sprint(operator, " ", args[0])
	case name == "?":
		return fmt.Sprintf("%s ? %s : %s", args...)
	case !slices.Contains(Functions(), name):
		return fmt.Sprint(args[0], " ", name, " ", args[1])
	}
	return fmt.Sprintf(name+"(%s"+strings.Repeat(", %s", len(args)-1)+")", args...)
}

func TestRowsHaveTheBitsOfSites(t *testing.T) {
	random, all := rand.New(rand.NewPCG(1, 2)), operations()
	for _, name := range slices.Sorted(maps.Keys(all)) {
		texts := []string{"2", "x", "y", "rho"}
		for i := range 12 {
			texts = append(texts, randomFormula(random, all, name, i%3))
		}
		t.Run(name, func(t *testing.T) {
			compareRowsWithSites(t, stateProgram(t, stateScope(t, nil), texts...), random, 7, 40, 0, 1, 2*pieceLength+3)
			compareRowsWithSites(t, stateProgram(t, stateScope(t, nil), texts[4]), random, 3, 9)
		})
	}
}

func stateRow(p *Program, n int) Row {
	row := Row{X: make([]float64, n)}
	for i := range row.X {
		row.X[i] = 1 + float64(i)/float64(n)
	}
	for range p.Variables() {
		row.State = append(row.State, slices.Clone(row.X))
	}
	return row
}

func TestRowsAllocateNothing(t *testing.T) {
	p := stateProgram(t, stateScope(t, nil), "-rho*sin(x)*cos(y + t)", "p/rho")
	rows, row, a, b := p.Rows(), stateRow(p, 900), make([]float64, 900), make([]float64, 900)
	if n := testing.AllocsPerRun(5, func() { rows.Run(row, a, b) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}

func BenchmarkRows(b *testing.B) {
	for name, text := range map[string]string{
		"gravity": "-0.1*rho", "cooling": "-rho^2*sqrt(p/rho)*(p > 0.01)", "stirring": "rho*sin(2*pi*x)*cos(2*pi*y + t)",
	} {
		const n = 256
		p := stateProgram(b, stateScope(b, nil), text)
		rows, row, dst := p.Rows(), stateRow(p, n), make([]float64, n)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				row.Y++
				rows.Run(row, dst)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/cell")
		})
	}
}
