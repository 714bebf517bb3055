package plot

import (
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestMissingCharactersAreNamedAndDrawn(t *testing.T) {
	if got := MissingCharacters("噴流 ⊙噴\t∇×B₁ ρ² σ − é"); got != "噴流⊙" {
		t.Errorf("got %q", got)
	}
	glyphs, _ := typeset("噴")
	var outline vg.Path
	if glyphs[0].trace(&outline, func(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }); len(outline) == 0 {
		t.Error("nothing stands in for the character")
	}
}

func TestNoiseIsNotMagnified(t *testing.T) {
	for data, want := range map[span]span{
		{0, 1e-26}: {-1, 1}, {0.5, 0.5 + 1e-14}: {0.45, 0.55}, {-1e-11, 1e-11}: {-1e-11, 1e-11},
	} {
		if got := (Axis{RoundOff: 1e-13}).scale(data, 0, 5); !(distance(vg.Point{X: vg.Length(got.low/want.low - 1), Y: vg.Length(got.high/want.high - 1)}) < 1e-9) {
			t.Errorf("%v gets the axis %v, want %v", data, got.span, want)
		}
	}
}
