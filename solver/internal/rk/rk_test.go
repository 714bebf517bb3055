package rk

import (
	"math"
	"testing"
)

// Each integrator solves y' = y², y(0) = 1, whose solution is 1/(1-t).
func TestIntegratorsReachTheirOrder(t *testing.T) {
	for _, name := range Names() {
		failure := func(steps int) float64 {
			y := 1.0
			for range steps {
				stages := Integral{now: y, earlier: [2]float64{y}}
				for _, st := range Named(name).Stages {
					y = stages.Advance(st, y*y*0.5/float64(steps))
				}
			}
			return math.Abs(y - 2)
		}
		want := 4.0
		if name == "ssprk3" {
			want = 3
		}
		if order := math.Log2(failure(100) / failure(200)); !(math.Abs(order-want) <= 0.05) {
			t.Errorf("%s has order %.3f, want %v", name, order, want)
		}
	}
}
