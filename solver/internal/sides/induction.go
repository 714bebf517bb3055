package sides

import (
	"rmhd/decomp/metric"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// The scheme's ideal field on an edge is I across the side, I across the edge, and M along it. What
// that lacks of the given field has a curl, which the first three cells get.

// give finds the induction for a stage that starts from the register at hand.
func (e *givenEdges) give() {
	if e.wanted.CellCount() == 0 {
		return
	}
	e.comparing.run()
	for _, s := range e.sets {
		if s.smoothing != nil {
			s.smoothing.run()
		}
		s.giving.run()
	}
	e.curling.run()
}

// compare finds what the scheme's field lacks on the planes of a column.
func (e *givenEdges) compare(_ int, column [3]int) {
	if !e.wanted.Contains(column) {
		return
	}
	var own [len(line{})]physics.Vec3
	var normal line
	from := reach + e.sets[0].demands.At(column).from
	for i := from; i < len(own); i++ {
		cell := e.load(column, i-reach)
		own[i], normal[i] = cell.U.Field().Cross(cell.Velocity()), cell.U[physics.Field+e.axis]
	}
	for _, s := range e.sets {
		d, lack := s.demands.At(column), line{}
		for i := from; i < len(lack); i++ {
			lack[i] = d.given[i] + d.carried[i]*normal[i] - own[i][s.along]*e.factorsAt(i - reach).H[s.along]*d.length
		}
		for plane, onPlanes := e.distance-edgeReach, s.lack.At(column); plane <= 0; plane++ {
			onPlanes[-plane] = e.all.onPlane(&lack, plane)
		}
	}
}

func (s *edgeSet) smooth(_ int, column [3]int) {
	if !s.wanted.Contains(column) {
		return
	}
	values, middle, step := s.lack.Values, s.lack.Index(column), s.lack.Stride(s.along)
	sum := values[middle].Times(s.all.traits.Smoothing[0])
	for i := 1; i <= reach; i++ {
		sum = sum.PlusTimes(s.all.traits.Smoothing[i], values[middle-i*step].Plus(values[middle+i*step]))
	}
	*s.smoothed.At(column) = sum
}

func (s *edgeSet) giveEdge(_ int, place [3]int) {
	e := s.edges.At(place)
	if e.share == 0 {
		return
	}
	sum, index, step := planeValues{e.offset, e.offset, e.offset}, s.smoothed.Index(place), s.smoothed.Stride(s.across)
	own := s.patch.Start[s.across] + place[s.across]
	for _, tap := range s.toEdge[place[s.across]-s.edges.Start[s.across]] {
		sum = sum.PlusTimes(tap.Weight, s.smoothed.Values[index+(tap.Cell-own)*step])
	}
	e.lack = sum.Times(e.share)
}

// findGains gives each cell the factors of the curl's normal component, and of that across the edges.
func (s *edgeSet) findGains() {
	p, sign := s.patch, 1.0
	if s.across == (s.axis+1)%3 {
		sign = -1
	}
	s.gains = patch.NewTable[[2]float64](s.induction.Block)
	for column := range s.layers(p.Own(), -1, -1).Cells() {
		turn := 1.0 // a pole changes the volume of the cells beside it
		if operators := p.Polar(1, p.Start[1]+column[1]).Operators; s.along == 1 && operators != nil {
			turn = operators.Volume
		}
		for layer := s.distance; layer < s.distance+s.induction.Size[s.axis]; layer++ {
			g := s.factorsAt(layer).Times(s.tangentFactors(column))
			*s.gains.At(s.cell(column, layer)) = [2]float64{sign * g.HB[s.axis] / g.Volume, sign * s.inwards() * turn * g.HB[s.across] / g.Volume}
		}
	}
}

// takeCurl sets dB/dt in a column: of the normal field, and in the first layer of that across the edges.
func (e *givenEdges) takeCurl(_ int, column [3]int) {
	if !e.wanted.Contains(column) {
		return
	}
	// The field along an absent direction has no flux through the side.
	var across [2]planeValues
	var onSide [2]float64
	for k, s := range e.sets {
		edges, index, step := s.edges.Values, s.edges.Index(column), s.edges.Stride(s.across)
		if e.patch.Ghost[s.across] > 0 {
			across[k] = edges[index+step].lack.Minus(edges[index].lack)
		}
		own := e.patch.Start[s.across] + column[s.across]
		for _, tap := range s.toCell[column[s.across]] {
			onSide[k] += tap.Weight * edges[index+(tap.Cell-own)*step].lack[0]
		}
	}
	j := [...]float64{metric.JNear, metric.JMiddle, metric.JFar, 0, 0}
	for layer := e.distance; layer < e.distance+e.induction.Size[e.axis]; layer++ {
		index, rate := e.induction.Index(e.cell(column, layer)), physics.Vec3{}
		for k, s := range e.sets {
			gains := &s.gains.Values[index]
			if rate[e.axis] += gains[0] * across[k].Dot(planeValues(j[layer:])); layer == 0 {
				rate[s.across] = gains[1] * onSide[k]
			}
		}
		e.induction.Values[index] = rate
	}
}
