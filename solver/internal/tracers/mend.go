package tracers

import (
	"math"

	"rmhd/internal/platform/row"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// mender cuts a tracer back to its range, and gives what it has cut to the
// cells where the tracer is mixed, so that its total stays.
type mender struct {
	*crew

	tracer int
	within [2]float64
	// summed is the number of fields of the Excess that are wanted.
	summed int
	parts  stage.Excess
}

func (m *mender) mend(tracer int, within [2]float64) {
	m.tracer, m.within, m.parts = tracer, within, stage.Excess{}
	// The room towards the ends counts only if the mixed cells have too little.
	sums := m.excess(2)
	if !(math.Abs(sums.Beyond) < sums.Mixed) {
		sums = m.excess(row.Fields[stage.Excess]())
	}
	switch {
	case math.Abs(sums.Beyond) < sums.Mixed:
		m.parts.Mixed = sums.Beyond / sums.Mixed
	case sums.Beyond > 0 && sums.Rise > 0:
		m.parts.Rise = min(1, sums.Beyond/sums.Rise)
	case sums.Beyond < 0 && sums.Fall > 0:
		m.parts.Fall = max(-1, sums.Beyond/sums.Fall)
	}
	m.team.Run((*sharing)(m), nil)
}

// excess integrates the first fields of the Excess over the mesh.
func (m *mender) excess(fields int) (sums stage.Excess) {
	m.summed = fields
	all := m.sum((*summing)(m), fields)
	for k := range fields {
		row.Words(&sums)[k] = all.Sum(k).Value()
	}
	return sums
}

// The mender's two jobs.
type (
	summing mender
	sharing mender
)

func (m *summing) Do(on *team.Thread, tile patch.Tile) {
	r := &m.rooms[on.Number]
	for line := range tile.Lines() {
		on.Kernels.FindExcess(line.N, m.within, massOf(line), carried(line, m.tracer), r.excess)
		for k := range m.summed {
			on.Integrate(r.Sum(k), line, row.Part[float64](r.excess, k))
		}
	}
}

func (m *sharing) Do(on *team.Thread, tile patch.Tile) {
	for line := range tile.Lines() {
		on.Kernels.ShareExcess(line.N, m.within, m.parts, massOf(line), carried(line, m.tracer))
	}
}
