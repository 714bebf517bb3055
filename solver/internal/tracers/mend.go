package tracers

import (
	"math"

	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// mender cuts a tracer back to its range, and gives what it has cut to the
// cells where the tracer is mixed, so that its total stays.
type mender struct {
	comm  halo.Comm
	team  *team.Team
	rooms []menderRoom

	field  int
	within [2]float64
	// summed is the number of fields of the Excess that are wanted.
	summed int
	parts  stage.Excess
}

type menderRoom struct {
	excess row.Row[stage.Excess]
	// totals has a sum for each field of the Excess.
	totals halo.Totals
}

func newMender(set *patch.Set, threads *team.Team) mender {
	m := mender{comm: set.Comm, team: threads, rooms: make([]menderRoom, len(threads.Threads))}
	for i := range m.rooms {
		row.Allocate(&m.rooms[i].excess)
	}
	return m
}

func (m *mender) mend(tracer int, within [2]float64) {
	m.field, m.within, m.parts = patch.FirstTracer+tracer, within, stage.Excess{}
	// The room towards the ends counts only if the mixed cells have too little.
	sums := m.sum(2)
	if !(math.Abs(sums.Beyond) < sums.Mixed) {
		sums = m.sum(row.Fields[stage.Excess]())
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

// sum integrates the first fields of the Excess over the mesh.
func (m *mender) sum(fields int) (sums stage.Excess) {
	for i := range m.rooms {
		m.rooms[i].totals = halo.Totals{}
	}
	m.summed = fields
	m.team.Run((*summing)(m), nil)
	all := &m.rooms[0].totals
	for i := 1; i < len(m.rooms); i++ {
		all.Merge(&m.rooms[i].totals)
	}
	halo.Reduce(m.comm, all)
	for k := range fields {
		row.Words(&sums)[k] = all.Sum[k].Value()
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
		on.Kernels.FindExcess(line.N, m.within, line.Row(patch.State, physics.Mass), line.Row(patch.State, m.field), r.excess)
		for k := range m.summed {
			on.Integrate(&r.totals.Sum[k], line, row.Part[float64](r.excess, k))
		}
	}
}

func (m *sharing) Do(on *team.Thread, tile patch.Tile) {
	for line := range tile.Lines() {
		on.Kernels.ShareExcess(line.N, m.within, m.parts, line.Row(patch.State, physics.Mass), line.Row(patch.State, m.field))
	}
}
