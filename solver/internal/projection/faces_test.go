package projection

import (
	"math"
	"slices"
	"testing"

	"rmhd/decomp"
	"rmhd/halo"
)

// faceFlux returns that through the lower face of a cell, which may be the first past the mesh.
func (d domain) faceFlux(potential []float64, conductance Conductance, axis int, cell [3]int) float64 {
	at := func(i int) float64 {
		n, sign := d.Cells[axis], 1.0
		if side := d.sides[axis][min(max(i, 0), 1)]; side == Periodic {
			i = (i + n) % n
		} else if (i < 0 || i == n) && side != Wall {
			sign = -1
		}
		return sign * potential[d.index(decomp.Moved(cell, axis, min(max(i, 0), n-1)-cell[axis]))]
	}
	return conductance(axis, cell) * (at(cell[axis]) - at(cell[axis]-1))
}

func TestAWeightedPotentialHasTheGivenDivergence(t *testing.T) {
	domains := []domain{sphere(260, 1, Open), sphere(264, 0, Wall)}
	for n := range 100 {
		sides := [3][2]Side{allPairs[n%10], allPairs[n/10], allPairs[(n+n/10)%10]}
		domains = append(domains, newDomain([3]int{16, 8, 1 + n%2*7}, sides).stretched(t, 0, 5))
	}
	for _, d := range domains {
		div := d.rough(16)[0]
		for i := 0; i < len(div); i += 2 {
			div[i] = -div[i+1] // a closed box has no net flux
		}
		potential := slices.Clone(div)
		conductance, err := WeightedPotential(halo.Local(1)[0], decomp.Layout{Mesh: d.Mesh, Ranks: serial}, d.sides, potential, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i, cell := range points(d.Cells) {
			for axis := range 3 {
				if d.Active(axis) {
					div[i] -= d.faceFlux(potential, conductance, axis, decomp.Moved(cell, axis, 1))
					div[i] += d.faceFlux(potential, conductance, axis, cell)
				}
			}
		}
		if left := math.Max(slices.Max(div), -slices.Min(div)); !(left < 3e-5) {
			t.Errorf("%v: %g of the divergence is left", d, left)
		}
	}
}
