package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// twins writes a random formula twice: as a user does, and for C. The texts differ in no operator and no
// parenthesis, so that C's grammar decides. They differ where the manual says so: C's numbers get a decimal point,
// and a power or a remainder becomes a call.
type twins struct {
	*rand.Rand
	ours, c strings.Builder
}

func (w *twins) write(ours, c string) {
	blank := strings.Repeat(" ", w.IntN(2))
	if strings.Contains("+ - and or not", ours) {
		blank = " " // or C would read -- and ++, and words would run together
	}
	w.ours.WriteString(blank + ours + blank)
	w.c.WriteString(blank + c + blank)
}

func (w *twins) both(text string) { w.write(text, text) }

func (w *twins) pick(words string) string {
	choices := strings.Fields(words)
	return choices[w.IntN(len(choices))]
}

func (w *twins) expression(depth int) {
	mayCompare, isDivisor := true, false // C does not chain a < x < b
	for more := w.IntN(5); ; more-- {
		if w.operand(depth, isDivisor); more == 0 {
			break
		}
		operator := w.pick("+ - * * / < <= > >= == != && || and or")
		isComparison := strings.ContainsAny(operator, "<>")
		if isComparison && !mayCompare {
			operator = "*"
		} else if isComparison || strings.ContainsAny(operator, "=&|ao") {
			mayCompare = !isComparison
		}
		isDivisor = operator == "/"
		w.both(operator)
	}
	if depth > 0 && w.IntN(4) == 0 {
		w.both("?")
		w.expression(depth - 1)
		w.both(":")
		w.expression(depth - 1)
	}
}

// operand gives a divisor no !, since C would divide by its int.
func (w *twins) operand(depth int, isDivisor bool) {
	for !isDivisor && w.IntN(3) == 0 {
		w.both(w.pick("- + ! ! not"))
	}
	enclose := func(ours, c string, between ...[2]string) {
		w.write(ours, c)
		w.expression(depth - 1)
		for _, text := range between {
			w.write(text[0], text[1])
			w.expression(depth - 1)
		}
	}
	switch kind := w.IntN(4 + 5*min(depth, 1)); kind {
	case 0, 1:
		w.both(w.pick("x y z t"))
	case 2:
		whole := w.pick("0 1 2 3 30 007 0x1F")
		w.write(whole, "(double)"+whole)
	case 3:
		w.both(w.pick(".5 2. 0.25 1e1 1.5E-1 2.e+0 010.5 0x1.8p1"))
	case 4, 5:
		enclose("(", "(double)(")
		w.both(")")
	case 6:
		name := w.pick("floor ceil round sqrt abs")
		enclose(name+"(", strings.Replace(name, "abs", "fabs", 1)+"(")
		w.both(")")
	case 7:
		enclose("(", "square(")
		w.write(")"+w.pick("^2 **2"), ")")
	case 8:
		enclose("((", "modulo((", [2]string{")%(", "),("})
		w.both("))")
	}
}

const cProgram = `#include <iso646.h>
#include <math.h>
#include <stdio.h>
static double square(double a) { return a*a; }
static double modulo(double a, double b) { double r = fmod(a, b); return r != 0 && (r < 0) != (b < 0) ? r + b : r; }
static void show(double value) { isnan(value) ? puts("nan") : printf("%%a\n", value); }
static void at(double x, double y, double z, double t) {
%s}
int main(void) { %s }
`

// valuesInC returns the value of every statement's formula at the first site, then at the second, and so on.
func valuesInC(t *testing.T, formulas []string, sites []Inputs) []string {
	var statements, calls strings.Builder
	for _, text := range formulas {
		fmt.Fprintf(&statements, "show(%s);\n", text)
	}
	for _, s := range sites {
		fmt.Fprintf(&calls, "at(%v, %v, %v, %v);", s[X], s[Y], s[Z], s[T])
	}
	program := filepath.Join(t.TempDir(), "formulas")
	cc := exec.CommandContext(t.Context(), "cc", "-w", "-ffp-contract=off", "-o", program, "-x", "c", "-", "-lm")
	cc.Stdin = strings.NewReader(fmt.Sprintf(cProgram, &statements, &calls))
	if output, err := cc.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%.2000s", cc, err, output)
	}
	output, err := exec.CommandContext(t.Context(), program).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(string(output))
}

func TestRandomFormulasMeanWhatTheyMeanInC(t *testing.T) {
	const count = 2000
	sites := []Inputs{{X: 3, Y: -2, Z: 0.5, T: 7}, {X: 0, Y: 1, Z: 1, T: 0}, {X: -0.25, Y: 0, Z: 30, T: 2}}
	random := rand.New(rand.NewPCG(1, 2))
	var ours, inC []string
	for i := range count {
		w := twins{Rand: random}
		w.expression(i % 3)
		ours, inC = append(ours, w.ours.String()), append(inC, w.c.String())
	}
	values, compared := valuesInC(t, inC, sites), 0
	for i, text := range ours {
		p, err := build(NewScope(), text)
		if err != nil {
			if !strings.Contains(err.Error(), "not (a < b)") {
				t.Errorf("%s: %v", text, err)
			}
			continue
		}
		compared++
		for k, site := range sites {
			var got [1]float64
			p.Run(site, got[:])
			want, err := strconv.ParseFloat(values[k*count+i], 64)
			if err != nil || got[0] != want && !(math.IsNaN(got[0]) && math.IsNaN(want)) {
				t.Errorf("at %v, %s = %v, and in C %v (%v)", site, text, got[0], want, err)
			}
		}
	}
	if compared < count*3/4 {
		t.Errorf("only %d of %d formulas were accepted", compared, count)
	}
}
