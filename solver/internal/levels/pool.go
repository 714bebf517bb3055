package levels

import (
	"slices"

	"rmhd/decomp"
	"rmhd/halo"
	"rmhd/internal/platform/row"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
	"rmhd/solver/internal/team"
)

// pools give covered bricks of one level their point values, each from its own granule alone.
type pools struct {
	*Coupling
	own   []pool
	grids []*halo.Grid
	// bricks has ours, on the coarse level.
	bricks []unit
	// orders has, for each active axis, where each cell of a brick lies if that axis runs slowest.
	orders [][]int32

	// poolsField says that in the run at hand buried bricks pool all of withField.
	poolsField bool
	withField  []int

	giving              *relay
	pooling, completing func(*team.Thread, int)
}

type pool struct {
	*window
	fine *patch.Patch
	// rulers has the fine level's, and in 1D the coarse one's.
	rulers   [2]*ruler
	isBuried bool
}

func fieldOf(axis int) int { return physics.Field + axis }

// newPools returns those of the bricks that touch an uncovered one, or those of the others.
func (c *Coupling) newPools(level int, onCoast bool) *pools {
	p := &pools{Coupling: c, withField: slices.Clone(c.carried)}
	for _, axis := range c.staggered {
		p.withField = append(p.withField, fieldOf(axis))
	}
	bricks := c.bricksWhere(onLevel(c.charts, level), func(ch *chart, brick [3]int) bool {
		return ch.of(brick) == covered && ch.touches(brick, uncovered) == onCoast
	})
	var sources []halo.Piece
	for _, ch := range onLevel(c.charts, level+1) {
		for granule := range c.coarser(ch.InBricks()).Cells() {
			if ch.isAtEdge(c.finer(decomp.Block{Start: granule, Size: [3]int{1, 1, 1}})) != onCoast {
				continue
			}
			piece := unit{chart: ch, number: len(p.own)}.piece(c.brick(granule), 0, 0, c.brick(granule))
			piece.Level--
			if sources = append(sources, piece); ch.own != nil {
				w := c.memory.window(piece.Block, c.fields)
				own := pool{w, ch.own, [2]*ruler{ch.ruler}, c.isBuried(level, granule)}
				if len(c.staggered) == 0 {
					own.rulers[1] = c.newRuler(level, w.Block)
				}
				p.own, p.grids = append(p.own, own), append(p.grids, w.grid)
			}
		}
	}
	for _, u := range bricks {
		if u.chart.own != nil {
			p.bricks = append(p.bricks, u)
		}
	}
	brick := c.brick([3]int{})
	for _, axis := range c.active {
		across := decomp.Moved(brick.Size, axis, 1-decomp.Brick)
		order := make([]int32, 0, brick.CellCount())
		for cell := range brick.Cells() {
			order = append(order, int32(cell[axis]*layerPitch(brick.CellCount())+decomp.Flatten(decomp.Moved(cell, axis, -cell[axis]), across)))
		}
		p.orders = append(p.orders, order)
	}
	p.giving = c.newRelay(c.copies(sources, cellsOf(bricks), c.fields), nil)
	p.pooling, p.completing = p.pool, p.complete
	return p
}

// isBuried reports whether a brick lies under two levels, or nearly so. Its faces hold means of means, which give
// B only to second order, and not at all beside an axis. So for display B is pooled too.
func (l lattice) isBuried(level int, brick [3]int) bool {
	if level+2 > l.Finest() {
		return false
	}
	return slices.ContainsFunc(slices.Collect(decomp.BoxOf(brick, l.Mesh.Cube(2)).Widened(l.Mesh.Along(1)).Cells()),
		func(fine [3]int) bool { return l.status(level+1, fine) == covered })
}

// layerPitch is how far apart the layers of a brick of so many cells lie. A kernel writes whole vectors, also in 1D.
func layerPitch(cells int) int { return max(cells/decomp.Brick, row.Lanes) }

// isAtEdge reports whether some bricks touch one that their level lacks.
func (c *chart) isAtEdge(bricks decomp.Block) bool {
	for brick := range bricks.Cells() {
		if c.touches(brick, absent) {
			return true
		}
	}
	return false
}

func (p *pools) run(poolsField bool) {
	p.poolsField = poolsField
	p.team.For(len(p.own), p.pooling, nil)
	p.giving.run(p.grids, p.set.Grids(p.stage.Result))
	p.team.For(len(p.bricks), p.completing, nil)
}

func (p *pools) pool(on *team.Thread, task int) {
	r, own := p.room(on), &p.own[task]
	granule := p.finer(own.Block)
	shape := halo.Shape{Size: granule.Size, Fields: cellFields, IsStacked: true}
	moments := r.granule(shape)
	for first := range granule.Rows() {
		cells := patch.Cells(own.fine.Registers[p.stage.Result], decomp.Minus(first, own.fine.Start))
		r.path.Moments(granule.Size[0], p.set.Gas, cells, patch.Cells(moments, decomp.Minus(first, granule.Start)))
	}
	n, pooled := own.CellCount(), p.carried
	if p.poolsField && own.isBuried {
		pooled = p.withField
	}
	sums := r.zeros(len(pooled) * n)
	for _, field := range pooled {
		coarsen(own.window, field, own.Block, moments, granule.Start, field, p.Mesh.Along(1))
	}
	p.poolTracers(own)
	var means, changes [decomp.Brick]row.Row[physics.State]
	for i := range means {
		means[i], changes[i] = r.means.Shift(i*layerPitch(n)), r.changes.Shift(i*layerPitch(n))
	}
	for _, order := range p.orders {
		for _, field := range pooled {
			turned := r.means.Values(field, decomp.Brick*layerPitch(n))
			for i, mean := range own.field(field)[:len(order)] {
				turned[order[i]] = mean
			}
		}
		r.path.Sharpen(n/decomp.Brick, &means, &changes)
		for k, field := range pooled {
			turned, sum := r.changes.Values(field, decomp.Brick*layerPitch(n)), sums[k*n:][:len(order)]
			for i, at := range order {
				sum[i] += turned[at]
			}
		}
	}
	for k, field := range pooled {
		values := own.field(field)[:n]
		for i, change := range sums[k*n:][:n] {
			values[i] += change
		}
	}
	p.keepNormalField(own.window, own.rulers[1], own.rulers[0], moments.From([3]int{}, fieldOf(p.active[0]))[0], granule.Start)
}

// keepPooledField puts what buried bricks have pooled in place of the B of their faces.
func (p *pools) keepPooledField(u unit) {
	own := u.chart.own
	for brick := range u.InBricks().Cells() {
		if !p.isBuried(u.chart.Level, brick) {
			continue
		}
		for first := range p.brick(brick).Shifted(decomp.Minus([3]int{}, own.Start)).Rows() {
			for j, axis := range p.staggered {
				copy(own.Field.From(first, j)[:p.brick(brick).Size[0]], own.Registers[p.stage.Result].From(first, fieldOf(axis)))
			}
		}
	}
}

// complete turns the moments of some covered bricks into cells.
func (p *pools) complete(on *team.Thread, task int) {
	u := p.bricks[task]
	own, register := u.chart.own, u.chart.own.Registers[p.stage.Result]
	if p.poolsField {
		p.keepPooledField(u)
	}
	for first := range u.Shifted(decomp.Minus([3]int{}, own.Start)).Rows() {
		for j, axis := range p.staggered {
			copy(register.From(first, fieldOf(axis))[:u.Size[0]], own.Field.From(first, j))
		}
		p.rooms[on.Number].path.FromMoments(u.Size[0], p.set.Gas, patch.Cells(register, first))
		weighTracers(patch.Line{Patch: own, First: first, N: u.Size[0]}, p.stage.Result)
	}
}
