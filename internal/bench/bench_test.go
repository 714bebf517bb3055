package bench

import (
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/internal/platform/exit"
	"rmhd/internal/platform/machine"
)

func TestBenchCountsWhatItTimes(t *testing.T) {
	for _, cells := range []string{"32", "[16, 12]", "8x6x7"} {
		r, err := Run(halo.Local(1)[0], Options{Cells: cells, Steps: 2, Overrides: []string{"scheme.name=EC4"}, Node: machine.Node{Ranks: 1, CPUs: 1}})
		var text strings.Builder
		if err != nil || r.Print(&text) != nil {
			t.Fatal(err)
		}
		p := r.Phases
		if sum := p.Sweep + p.Limiter + p.Survey + p.Halo + p.Reduce; r.Stages != 10 || !(sum > 0 && sum <= r.Cost) || !strings.Contains(text.String(), "EC4") {
			t.Errorf("%+v\n%s", r, &text)
		}
	}
}

func TestBenchRefusesAGridThatCannotFit(t *testing.T) {
	_, err := Run(halo.Local(1)[0], Options{Cells: "1000000,1000000", Node: machine.Node{Ranks: 1, CPUs: 1}})
	if exit.Status(err) != 2 {
		t.Errorf("error %v, want bad input", err)
	}
}
