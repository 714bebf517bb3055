package tracers

import (
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/kernel/formulas/stage"
	"rmhd/solver/internal/ledger"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// crew runs jobs on the current state, and adds up their sums over the mesh.
type crew struct {
	set   *patch.Set
	team  *team.Team
	rooms []room
}

// room is the scratch of one thread.
type room struct {
	ledger.Ledger
	excess  row.Row[stage.Excess]
	offers  row.Row[stage.Offers]
	product row.Row[float64]
	// deviations has a row for each tracer.
	deviations []row.Row[float64]
}

func newCrew(set *patch.Set, threads *team.Team) *crew {
	c := &crew{set: set, team: threads}
	if set.Tracers == 0 {
		return c
	}
	for range threads.Threads {
		r := room{
			Ledger: ledger.New(max(pairs(set.Tracers)+1, row.Fields[stage.Excess]())),
			excess: row.New[stage.Excess](), offers: row.New[stage.Offers](), product: row.New[float64](),
		}
		for range set.Tracers {
			r.deviations = append(r.deviations, row.New[float64]())
		}
		c.rooms = append(c.rooms, r)
	}
	return c
}

// pairs counts those of n tracers, each with itself too.
func pairs(n int) int { return n * (n + 1) / 2 }

// sum runs a job that adds to the first sums of its room. The result holds until the next call. All ranks must call it.
func (c *crew) sum(job team.Job, sums int) ledger.Ledger {
	for i := range c.rooms {
		c.rooms[i].Clear()
	}
	c.team.Run(job, nil)
	all := c.rooms[0].Ledger[:ledger.Pages(sums)]
	for i := 1; i < len(c.rooms); i++ {
		all.Merge(c.rooms[i].Ledger)
	}
	halo.Reduce(c.set.Comm, &all[0])
	all.ReduceRest(c.set.Comm)
	return all
}

// mixture runs a job that sums some gas's D Y of each tracer, and then its D. It returns each Y, and the mass.
func (c *crew) mixture(job team.Job) (values [Most]float64, mass float64) {
	sums := c.sum(job, c.set.Tracers+1)
	mass = sums.Sum(c.set.Tracers).Value()
	for i := range c.set.Tracers {
		values[i] = sums.Sum(i).Value() / mass
	}
	return values, mass
}

// carried returns D Y of a tracer in the current state, and D for the one after the last.
func carried(line patch.Line, i int) row.Row[float64] {
	if i == line.Tracers {
		return massOf(line)
	}
	return line.Row(patch.State, patch.FirstTracer+i)
}

func massOf(line patch.Line) row.Row[float64] { return line.Row(patch.State, physics.Mass) }

// means returns each tracer's mean over all the mass.
func (c *crew) means() [Most]float64 {
	values, _ := c.mixture((*totalling)(c))
	return values
}

type totalling crew

func (c *totalling) Do(on *team.Thread, tile patch.Tile) {
	for line := range tile.Lines() {
		for i := range line.Tracers + 1 {
			on.Integrate(c.rooms[on.Number].Sum(i), line, carried(line, i))
		}
	}
}
