package tracers

import (
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
	"rmhd/solver/internal/tracers/ties"
)

// FindTies renews the Ties. It looks only at the current state, so a restart finds the same. An inlet may
// break some of them in the step that follows, but keeping them all keeps those that it obeys. All ranks must call it.
func (t *Tracers) FindTies(ranges *[Most][2]float64) {
	count := t.set.Tracers
	if count < 2 {
		return
	}
	t.spread.means = t.means()
	sums := t.sum(&t.spread, pairs(count))
	var covariances ties.Covariances
	var rounding [Most]float64
	for i := range count {
		rounding[i] = roundOff * size(ranges[i])
		for j := range i + 1 {
			mean := sums.Sum(pairs(i)+j).Value() / float64(t.set.Levels.Uncovered())
			covariances[i][j], covariances[j][i] = mean, mean
		}
	}
	t.Ties = ties.Find(t.Ties[:0], covariances, rounding[:count])
	t.Ties.SharpenSums(t.spread.means[:count])
}

// spread is the job that sums the products of the tracers' deviations from their means.
type spread struct {
	*crew
	means [Most]float64
}

func (s *spread) Do(on *team.Thread, tile patch.Tile) {
	r := &s.rooms[on.Number]
	for line := range tile.Lines() {
		for i, own := range r.deviations {
			on.Kernels.Deviate(line.N, s.means[i], massOf(line), carried(line, i), own)
			for j, other := range r.deviations[:i+1] {
				on.Kernels.Weigh(line.N, own, 1, other, r.product)
				on.Add(r.Sum(pairs(i)+j), line.N, r.product)
			}
		}
	}
}
