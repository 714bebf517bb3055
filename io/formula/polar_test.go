package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"rmhd/decomp"
)

func TestOnASphereBothHemispheresRoundAlike(t *testing.T) {
	s, random := NewScope(), rand.New(rand.NewPCG(3, 4))
	s.DefineGeometry(decomp.Spherical)
	at := func(text string, theta float64) float64 { return valueAt(t, s, text, Inputs{Y: theta}) }
	for range 200 {
		south := math.Pi / 2 * (1 + random.Float64())
		for text, sign := range map[string]float64{
			"sin(theta)": 1, "cos(theta)": -1, "tan(theta)": -1, "cot(theta)": -1, "sec(theta)": -1, "csc(theta)": 1,
			"sin(2*theta)": -1, "cos(2*theta)": 1, "sin(4*theta)": -1, "cos(4*theta)": 1, "sin(theta - pi/2)": -1,
		} {
			if a, b := at(text, math.Pi-south), at(text, south); a != sign*b {
				t.Fatalf("%s is %v at %v, and %v at its image", text, b, south, a)
			}
		}
		angle := 30 * (random.Float64() - 0.5)
		if sin, cos := math.Sincos(angle); !(math.Hypot(at("sin(theta)", angle)-sin, at("cos(theta)", angle)-cos) < 1e-15) {
			t.Fatalf("at %v, sin is %v and cos %v", angle, at("sin(theta)", angle), at("cos(theta)", angle))
		}
	}
	if got := at("cos(theta)", math.Pi/2); got != 0 {
		t.Errorf("on the equator cos is %v", got)
	}
}
