package fits

import (
	"math"
	"strings"
	"testing"
)

// The readers tests of internal/analysis open a file with astropy.
func TestLayoutFollowsTheStandard(t *testing.T) {
	var file strings.Builder
	if err := Write(&file, []int{2, 1}, []float64{1, -2}, []Card{{"OBJECT", "o'ρ", strings.Repeat("long ", 20)}}); err != nil {
		t.Fatal(err)
	}
	for offset, want := range map[int]string{
		0: "SIMPLE  =                    T ", 80: "BITPIX  =                  -64 ", 240: "NAXIS1  =                    2 ",
		400: "OBJECT  = 'o''?    '           / long", 480: "END     ", 2879: " \x3f\xf0\x00\x00\x00\x00\x00\x00\xc0\x00", 5759: "\x00",
	} {
		if file.Len() != 5760 || !strings.HasPrefix(file.String()[offset:], want) {
			t.Fatalf("%d bytes, without %q at %d", file.Len(), want, offset)
		}
	}
	for _, card := range []Card{{"A", math.NaN(), ""}, {"TOOLONGKEY", 1, ""}, {"A", strings.Repeat("a", 69), ""}} {
		if Write(&file, nil, nil, []Card{card}) == nil {
			t.Errorf("%v is accepted", card)
		}
	}
}
