package formula

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func scopeWith(t testing.TB, params map[string]string) *Scope {
	t.Helper()
	s := NewScope()
	for name, text := range params {
		if err := s.DefineParam(name, text); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func build(s *Scope, text string) (*Program, error) {
	f, err := s.Compile(text)
	if err != nil {
		return nil, err
	}
	return s.Program(f.Term)
}

func valueAt(t *testing.T, s *Scope, text string, inputs Inputs) float64 {
	t.Helper()
	p, err := build(s, text)
	if err != nil {
		t.Fatalf("%.40s: %v", text, err)
	}
	var value [1]float64
	p.Run(inputs, value[:])
	return value[0]
}

func TestArithmetic(t *testing.T) {
	s := scopeWith(t, map[string]string{"A": "2*a", "a": "x + 1", "T": "100", "Radius": "y", "inside": "x < 4"})
	for text, want := range map[string]float64{
		"4/3": 4.0 / 3, "2^-1": 0.5, "2**3": 8, "-x^2": -9, "(-x)^2": 9, "2^3^2": 512, "2^-1*4": 2, "1e-24": 1e-24, ".5": 0.5,
		"10^20": 1e20, "4000000000*4000000000": 16e18, "007": 7, "7.5 % 2": 1.5, "-0.25 % 1": 0.75, "x - y - 1": 4, "12/x/2": 2,
		"x > 0 ? 1 : sqrt(-x)": 1, "x < 0 ? 1 : y < 0 ? 2 : 3": 2, "0 < x < 2": 0, "0 < x < 4": 1, "(x > 0)*5": 5,
		"x > 0 && y > 0": 0, "x > 0 or y > 0": 1, "not (x < 0)": 1, "!inside": 0, "x == 3": 1, "x != 3": 0, "true ? z : 0": 0.5,
		"min(x, y, z)": -2, "max(x, y)": 3, "hypot(x, 4, 12)": 13, "abs(y)": 2, "sign(y)": -1, "clamp(x, 0, 1)": 1,
		"floor(-z)": -1, "round(z)": 1, "atan2(0, y)": math.Pi, "SIN(PI/2)": 1, "log(exp(1))": 1, "log10(1000)": 3,
		"heaviside(x) + 2*heaviside(x - 3) + 4*heaviside(y)": 2, "arctan2(0, y)": math.Pi, "sech(1000*x)": 0,
		"!(x > 5)*30": 30, "not (x > 5)*30": 30, "x>5?.5:2": 2, "x > 0 == y < 0": 1, "4 > x >= 3 > y": 1, "x--1": 4, "--1": 1, "x--y": 1,
		"A": 8, "a": 4, "T": 100, "t": 7, "X": 3, "radius": -2,
	} {
		if got := valueAt(t, s, text, Inputs{X: 3, Y: -2, Z: 0.5, T: 7}); got != want {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestReciprocalFunctionsAndTheirInverses(t *testing.T) {
	identities := []string{
		"sech(x)^2 + tanh(x)^2", "coth(x)^2 - csch(x)^2", "sec(x)^2 - tan(x)^2", "csc(x)^2 - cot(x)^2",
		"sech(x)*cosh(x)", "csch(x)*sinh(x)", "coth(x)*tanh(x)", "arcosh(cosh(x))/x", "arcoth(coth(x))/x", "artanh(tanh(x))/x",
	}
	for _, f := range strings.Fields("sin cos tan sec csc cot sinh cosh tanh sech csch coth") {
		identities = append(identities, fmt.Sprintf("a%s(%[1]s(x))/x", f), fmt.Sprintf("arc%s(%[1]s(x))/x", f))
	}
	for _, text := range identities {
		if got := valueAt(t, NewScope(), text, Inputs{X: 0.7}); !(math.Abs(got-1) < 1e-14) {
			t.Errorf("%s = %v, want 1", text, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	params := map[string]string{"a": "b + 1", "b": "c", "c": "2*a", "Bz0": "1", "bz0": "2", "width": "1", "bad": "1 +"}
	for text, want := range map[string]string{
		"a": "a -> b -> c -> a", "BZ0": "Bz0 or bz0", "widht": "did you mean width", "bad": "in parameter bad",
		"sine(x)": `did you mean "sin"`, "sin(x, y)": "takes 1", "": "empty", "2 x": "not a formula", "(1": "not a formula",
		"0,5*x": "decimal comma", "sin(0,5)": "decimal comma", "−x": "typographic minus", "7//2": "floor(a/b)",
		"not x < 0": "not (a < b)", "np.sin(x)": "no dot", "params.a": "no dot", "1..9": "no number",
		`"text"`: "only numbers", "[1, 2]": "only numbers", "$env": "only numbers", "x = 1": "write ==", "x & y": "write &&",
		"010": "octal", "09": "octal", "1e999": "too large", "1d-3": "1e-3", "--x": "in C", "x--+y": "in C", "y < x > z": "one way",
		"not x*2 == 0": "not (a < b)", "x ? 1": "too soon", "x ?: 1": `":" at character 4`, "(x, y)": `","`, "hypot()": "not 0",
		`repeat("a", 9)`: "unknown function", "now()": "unknown function",
		strings.Repeat("1+", MaxLength) + "1":                                       "too long",
		strings.Repeat("(", MaxNesting+1) + "1" + strings.Repeat(")", MaxNesting+1): "nested too deeply",
	} {
		if _, err := build(scopeWith(t, params), text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s: got %v, want an error with %q", text, err, want)
		}
	}
	for _, name := range []string{"x", "t", "my-name", "2a", ""} {
		if NewScope().DefineParam(name, "1") == nil {
			t.Errorf("a parameter may be called %s", name)
		}
	}
}

func TestAParameterMayHaveTheNameOfAWord(t *testing.T) {
	for _, name := range strings.Fields("in if else let nil and or not true matches contains len sin ρ0") {
		text := fmt.Sprintf("%s*(%[1]s > 1 and x < %[1]s or 0)", name)
		if got := valueAt(t, scopeWith(t, map[string]string{name: "7"}), text, Inputs{}); got != 7 {
			t.Errorf("%s = %v", text, got)
		}
	}
}

// Written out as trees, these formulas would have 2^200 and 2^60 terms.
func TestSharedTermsAreComputedOnce(t *testing.T) {
	params := map[string]string{"p0": "x"}
	for i := 1; i <= 200; i++ {
		params[fmt.Sprint("p", i)] = fmt.Sprintf("p%d + p%d", i-1, i-1)
	}
	s := scopeWith(t, params)
	if got := valueAt(t, s, "p200", Inputs{X: 1}); got != math.Ldexp(1, 200) {
		t.Errorf("200 doublings give %g", got)
	}
	if got := valueAt(t, s, strings.Repeat("0 < (", 60)+"x"+strings.Repeat(") < 2", 60), Inputs{X: 1}); got != 1 {
		t.Errorf("nested chains of comparisons give %g", got)
	}
	if p, err := build(s, "sqrt(2)*sin(pi/3)*x"); err != nil || len(p.steps) != 1 {
		t.Errorf("constants are not folded: %+v, %v", p, err)
	}
}

func TestTooManyOperationsAreRefused(t *testing.T) {
	params := map[string]string{"p0": "x"}
	for i := 1; i <= 5; i++ {
		params[fmt.Sprint("p", i)] = fmt.Sprint("p", i-1, strings.Repeat("+y", MaxOperations/4))
	}
	s := scopeWith(t, params)
	if got := valueAt(t, s, "p3", Inputs{Y: 1}); got != 3*MaxOperations/4 {
		t.Errorf("a large program gives %g", got)
	}
	if _, err := build(s, "p5"); err == nil || !strings.Contains(err.Error(), fmt.Sprint(MaxOperations)) {
		t.Errorf("got %v, want the limit", err)
	}
}

func TestNoiseIsUniformAndUncorrelated(t *testing.T) {
	// The first output of SplitMix64 from state 0, as published.
	if got := mix(0); got != 0xe220a8397b1dcdaf {
		t.Errorf("mix(0) = %#x", got)
	}
	const n = 200
	at := func(seed float64, i, j int) float64 { return noise(seed, CellKey([3]int{i, j}), 0) }
	var sums [6]float64
	for c := range n * n {
		i, j := c%n, c/n
		a := at(1, i, j)
		if !(-1 <= a && a < 1) {
			t.Fatalf("noise is %g", a)
		}
		for k, term := range []float64{a, a*a - 1.0/3, a * at(1, i+1, j), a * at(1, i, j+1), a * at(1, j, i+n), a * at(2, i, j)} {
			sums[k] += term / (n * n)
		}
	}
	for k, mean := range sums {
		if !(math.Abs(mean) <= 4/math.Sqrt(3)/n) {
			t.Errorf("statistic %d is %g, more than four standard errors from 0", k, mean)
		}
	}
}
