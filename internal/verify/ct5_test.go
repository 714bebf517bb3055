package verify

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestCT5PassesItsQuickChecks(t *testing.T) {
	var text strings.Builder
	if err := Run(&text, Options{Only: "CT5"}); err != nil || strings.Contains(text.String(), "Tables 1 and 2") {
		t.Fatalf("%v\n%s", err, &text)
	}
}

func TestUnknownGroupIsRefusedByName(t *testing.T) {
	var text strings.Builder
	if err := Run(&text, Options{Only: "es5"}); err == nil || !strings.Contains(err.Error(), `"es5"`) || text.Len() > 0 {
		t.Errorf("got %v after\n%s", err, &text)
	}
}

// A judge that a scheme with the known fault passes would prove nothing. Nor may NaN pass.
func TestJudgesCatchTheFaultsOfES5(t *testing.T) {
	for _, flow := range hardFlows() {
		if flow.trial.source == "slip" || len(flow.trial.overrides) > 0 { // on the slip layer the schemes are alike
			continue
		}
		o, err := newLab(Options{}).simulate(flow.trial.with("scheme.name=ES5"))
		if err != nil {
			t.Fatal(err)
		}
		rho, p := o.final()["rho"], o.final()["p"]
		spoilt := slices.Repeat([]float64{1}, len(rho))
		spoilt[len(rho)/4] = math.NaN()
		for _, r := range []row{flow.judge(o, rho, p), flow.judge(o, spoilt, spoilt)} {
			if r.pass {
				t.Errorf("%s: %s passed with %s", o.Name, r.what, r.ours)
			}
		}
	}
}

func TestSpeckleSeesZigzagsAndNotShells(t *testing.T) {
	const n = 20
	shell, stripes := make([]float64, n*n), make([]float64, n*n)
	for i := range shell {
		shell[i], stripes[i] = 1, 1+0.2*float64(i/n%2)
		if i%n == 7 {
			shell[i] = 50
		}
	}
	if got := speckle(stripes, n); speckle(shell, n) != 0 || got != (n-3.0)/n {
		t.Errorf("stripes give %v, and a shell %v", got, speckle(shell, n))
	}
}
