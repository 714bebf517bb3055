package solver

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"rmhd/halo"
	"rmhd/physics"
)

func TestThePapersSchemesRefuseNewPhysicsByName(t *testing.T) {
	idle := perCell(func(Site, physics.Primitive) physics.Vec3 { return physics.Vec3{} })
	for _, c := range []struct {
		want string
		add  func(*Problem)
	}{
		{"Taub-Mathews", func(p *Problem) { p.Law = physics.TaubMathews }},
		{"force", func(p *Problem) { p.Sources.Force = idle }},
		{"heating", func(p *Problem) { p.Sources.Heating = idle }},
	} {
		p := rp2(10)
		p.Scheme.Name = "EC4"
		c.add(&p)
		if _, err := New(p, Options{}); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "CT5, not EC4") {
			t.Errorf("error %v, want %q", err, c.want)
		}
	}
}

func TestSixteenTracersAndSourcesHaveTheSameBitsInEveryDimension(t *testing.T) {
	var dyes []func(Site) float64
	for i := range MaxTracers {
		dyes = append(dyes, func(s Site) float64 { return float64(i+1) * speckles(s) })
	}
	for _, cells := range [][]int{{40}, {1, 12, 9}, {7, 6, 8}} {
		p := withTracers(stirred(ripples(halo.Inflow, cells...)), dyes...)
		p.Law = physics.TaubMathews
		split := [3]int{1, 2, 3}
		if len(cells) == 1 {
			split = [3]int{10, 1, 1}
		}
		end := requireSameBitsAnywhere(t, fmt.Sprint(cells), p, 4, split, [3]int{1, 1, 1})
		// Each tracer is a multiple of the first, so none can have been mixed up with another.
		s := start(t, p, Options{})
		takeSteps(t, s, 4)
		for i, tracer := range p.Tracers {
			requireNear(t, tracer.Name, field(t, s, tracer.Name), field(t, s, "dye0"), float64(i+1), 1e-11)
		}
		if last := end.TracerRange[MaxTracers-1]; last[1] != MaxTracers {
			t.Errorf("the last tracer has the range %v", last)
		}
	}
}

func TestTracersAndSourcesAgreeOnThePortablePath(t *testing.T) {
	p := withTracers(stirred(ripples(halo.Periodic, 21, 12)), func(s Site) float64 { return math.Sin(s.X + s.Y) })
	p.Law = physics.TaubMathews
	vector, portable := start(t, p, Options{}), start(t, p, Options{Vector: "none"})
	takeSteps(t, vector, 3)
	takeSteps(t, portable, 3)
	for _, name := range []string{"rho", "v1", "B2", "p", "dye0"} {
		requireNear(t, name, field(t, portable, name), field(t, vector, name), 1, 1e-11)
	}
}

// Heat that a gas loses in its own frame takes along momentum and energy in the ratio v, whatever its temperature.
func TestCoolingTakesMomentumAlongWithEnergy(t *testing.T) {
	const v = 0.99498743710662 // a Lorentz factor of 10
	p := heated(uniformGas(state(1, v, 0, 0, 0, 0, 0, 2)), func(p physics.Primitive) float64 { return -p.P })
	s := start(t, p, Options{})
	takeSteps(t, s, 1)
	d, now := s.Diagnostics(), field(t, s, "v1")
	if ratio := d.SourceMomentum[0] / d.SourceEnergy; !(d.SourceEnergy < 0 && min(v, now[0]) <= ratio && ratio <= max(v, now[0]) && slices.Min(now) == slices.Max(now)) {
		t.Errorf("the sources took momentum and energy in the ratio %v, while v went from %v to %v", ratio, v, now[0])
	}
}
