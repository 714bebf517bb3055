package sides

import (
	"math"
	"slices"

	"rmhd/decomp"
	"rmhd/decomp/metric"
	"rmhd/halo"
	"rmhd/physics"
	"rmhd/solver/internal/patch"
)

// The electric field on the edges that lie in a side, and in the two planes beyond it whose flux the
// first cells interpolate. With that given, the magnetic flux through the side changes only as it demands.

// reach is the depth of the ghost layers of a scheme that takes given edges, and edgeReach that of its edges.
const reach, edgeReach = 5, 2

// planeValues has a value for each of the planes 0, -1 and -2.
type planeValues = physics.Vec3

// givenEdges are those of an inlet.
type givenEdges struct {
	*inlet
	// margin is nil unless the inlet is a nozzle in a side that has no given state.
	margin *margin
	// potential is nil unless the field lasts, in 3D.
	potential *potential
	sets      []*edgeSet
	// induction is the result, and scales has the factors of the metric along each tangent, from the first column on.
	induction *patch.Table[physics.Vec3]
	scales    [3][]metric.Factors
	// turn has what a pole does to the volume of the cells along θ.
	turn []float64
}

// edgeSet is the edges along one tangent. They are staggered across the other.
type edgeSet struct {
	along, across int
	// toEdge and toCell have the taps of I and of J across, from the patch's first edge and cell on.
	toEdge, toCell [][]metric.Tap
	// columns has what each column asks for.
	columns *patch.Table[demand]
	// change is the given field less the scheme's ideal one, on the edges that isGiven marks.
	change  *patch.Table[planeValues]
	isGiven *patch.Table[bool]
}

// demand is the electric field along an edge, times its length.
type demand struct {
	// change is the given one less the scheme's. given is that of the first ghost cell, and scale its |v| |B|.
	change       planeValues
	given, scale float64
}

// newEdges returns nil if the inlet has no edges to give to its patch.
func (in *inlet) newEdges() *givenEdges {
	p, e := in.patch, &givenEdges{inlet: in}
	if in.distance > edgeReach {
		return nil
	}
	for _, along := range [2]int{(in.axis + 1) % 3, (in.axis + 2) % 3} {
		// A field along an absent direction has no flux to keep. It is frozen only in a conductor.
		if across := 3 - in.axis - along; p.Mesh.Active(across) || in.Kind == halo.Conductor {
			e.sets = append(e.sets, in.newEdgeSet(along, across))
		}
		for i := range in.columns.Size[along] {
			e.scales[along] = append(e.scales[along], p.Cell(along, p.Start[along]+in.columns.Start[along]+i))
		}
	}
	if e.sets == nil {
		return nil
	}
	for j := range p.Size[1] {
		if e.turn = append(e.turn, 1); p.Polar(1, p.Start[1]+j).Operators != nil {
			e.turn[j] = p.Polar(1, p.Start[1]+j).Operators.Volume
		}
	}
	if !in.isGiven() {
		e.margin = newMargin(in)
	}
	if shared := &in.all.potentials[in.axis][in.end]; e.lasts() && e.is3D() {
		if *shared == nil {
			*shared = newPotential(in)
		}
		e.potential = *shared
	}
	e.induction = patch.NewTable[physics.Vec3](in.layers(p.Own(), 0, edgeReach).Overlap(p.Own()))
	p.Amendments.Induction = append(p.Amendments.Induction, e.induction)
	return e
}

func (in *inlet) newEdgeSet(along, across int) *edgeSet {
	p, edges := in.patch, in.patch.Own()
	if p.Mesh.Active(across) {
		edges.Start[across], edges.Size[across] = -edgeReach, p.Size[across]+1+2*edgeReach
	}
	set := &edgeSet{
		along: along, across: across, columns: patch.NewTable[demand](in.columns),
		change: patch.NewTable[planeValues](in.layers(edges, -1, -1)),
	}
	if set.isGiven = patch.NewTable[bool](in.planes(edges, -edgeReach, 0)); !p.Mesh.Active(across) {
		set.isGiven = patch.NewTable[bool](in.planes(edges, 0, 0))
	}
	for i := range edges.Size[across] {
		set.toEdge = append(set.toEdge, p.ToFace(across, p.Start[across]+edges.Start[across]+i))
	}
	for i := range p.Size[across] {
		set.toCell = append(set.toCell, p.ToCell(across, p.Start[across]+i))
	}
	p.Amendments.Edges[along] = append(p.Amendments.Edges[along], set.isGiven)
	return set
}

// update follows that of the inlet.
func (e *givenEdges) update(time float64) {
	if e.margin != nil {
		e.margin.find(e.inlet, time)
	}
	if e.potential != nil {
		e.potential.update(time)
	}
}

// give finds the induction for a stage that starts from a register.
func (e *givenEdges) give(r patch.Register) {
	wanted := e.columns
	if e.margin != nil && !e.potential.isUsed() {
		wanted = wanted.Overlap(widened(e.margin.hull, e.patch.Ghost))
	}
	for column := range wanted.Cells() {
		e.findDemand(r, column)
	}
	clear(e.induction.Values)
	for _, set := range e.sets {
		for edge := range set.change.Cells() {
			e.giveEdge(set, edge)
		}
		for cell := range e.induction.Cells() {
			e.addCurl(set, cell)
		}
	}
}

// electric returns E = B × v.
func electric(s physics.Primitive) physics.Vec3 { return s.B.Cross(s.V) }

// findDemand compares, in each layer of a column, the given electric field with the one that the scheme will find.
func (e *givenEdges) findDemand(r patch.Register, column [3]int) {
	var own [reach + 3]physics.Primitive
	for layer := max(e.deepest(), -reach); layer < 3; layer++ {
		own[reach+layer] = e.state(r, column, layer)
	}
	for _, set := range e.sets {
		k := set.along
		length := e.tangentFactors(column).H[k]
		given := e.givenField(column, k, &own)
		d := set.columns.At(column)
		first := e.ghost(column, -1).state
		d.given, d.scale = given[reach-1]*length, 0
		if e.ghost(column, -1).isHeld {
			d.scale = math.Sqrt(first.V.Dot(first.V)*first.B.Dot(first.B)) * length * e.factorsAt(-1).H[k]
		}
		for i := range given {
			given[i] = (given[i] - electric(own[i])[k]*e.factorsAt(i - reach).H[k]) * length
		}
		for plane := e.distance - edgeReach; plane <= 0; plane++ {
			d.change[-plane] = e.all.onPlane(&given, plane)
		}
	}
}

// givenField returns a component of the side's own electric field in each layer, times the axis's factor of its length.
func (e *givenEdges) givenField(column [3]int, k int, own *[reach + 3]physics.Primitive) (line [reach + 3]float64) {
	if !e.ghost(column, -1).isHeld || e.potential.isUsed() {
		return line
	}
	var normal physics.Vec3
	normal[e.axis] = 1
	var ghosts [reach]float64
	for i := range ghosts {
		g := e.ghost(column, i-reach)
		if !g.isHeld {
			g = e.ghost(column, -1)
		}
		if ghosts[i] = electric(g.state)[k]; e.Kind == halo.Conductor {
			ghosts[i] = normal.Cross(g.given.V)[k] // per unit of the flux, which the surface carries along
		}
		ghosts[i] *= e.factorsAt(i - reach).H[k]
	}
	line = extrapolate(ghosts)
	for i := 0; e.Kind == halo.Conductor && i < len(line); i++ {
		line[i] *= own[i].B[e.axis]
	}
	return line
}

func (e *givenEdges) tangentFactors(place [3]int) metric.Factors {
	a, b := (e.axis+1)%3, (e.axis+2)%3
	return e.scales[a][place[a]-e.columns.Start[a]].Times(e.scales[b][place[b]-e.columns.Start[b]])
}

// giveEdge takes the columns' demands to an edge, as the scheme takes its own field there.
func (e *givenEdges) giveEdge(set *edgeSet, edge [3]int) {
	share, change := e.share(set, edge), planeValues{}
	if e.potential.isUsed() {
		if step, isInside := e.potential.onEdge(e.patch.InMesh(edge), set.along); isInside {
			share, change = e.sharedWith(set, edge), planeValues{step, step, step}
		}
	}
	var given [6]float64
	var scale float64
	taps := set.toEdge[edge[set.across]-set.change.Start[set.across]]
	for i := 0; i < len(taps) && share > 0; i++ {
		column := edge
		column[set.across] = taps[i].Cell - e.patch.Start[set.across]
		d := e.smoothed(set, column)
		change, given[i], scale = change.PlusTimes(taps[i].Weight, d.change), d.given, max(scale, d.scale)
	}
	if (e.lasts() || e.is3D()) && e.Kind != halo.Conductor && len(taps) == len(given) && isRough(given, scale) {
		share = 0
	}
	*set.change.At(edge) = change.Times(share)
	for plane := range set.isGiven.Size[e.axis] {
		edge[e.axis] = set.isGiven.Start[e.axis] + plane
		*set.isGiven.At(edge) = share > 0
	}
}

// lasts reports whether the given field may stay as it is for a long time. A conductor's follows the flux.
func (e *givenEdges) lasts() bool { return e.Kind != halo.Conductor && (e.isSteady || e.Where != nil) }

func (e *givenEdges) is3D() bool { return !slices.Contains(e.patch.Ghost[:], 0) }

// isRough reports a field with a jump or a kink, as at the lip of a round nozzle. Its discrete
// curl is false, and would pile up flux for as long as it lasts. Where no potential stands for it, the edge is left to the scheme.
func isRough(e [6]float64, scale float64) bool {
	const smooth = 0.01
	return math.Abs(e[0]-e[5]-5*(e[1]-e[4])+10*(e[2]-e[3])) > smooth*scale
}

// share returns how much of an edge's field the side gives.
func (e *givenEdges) share(set *edgeSet, edge [3]int) float64 {
	p := e.patch
	if e.margin != nil && !*e.margin.At(edge) && !*e.margin.At(decomp.Moved(edge, set.across, -min(p.Ghost[set.across], 1))) {
		return 0
	}
	return e.sharedWith(set, edge)
}

// sharedWith returns a half for an edge that another side gives too, and else 1.
func (e *givenEdges) sharedWith(set *edgeSet, edge [3]int) float64 {
	p := e.patch
	face, others := p.InMesh(edge)[set.across], &e.all.sides[set.across]
	if p.Mesh.Active(set.across) && (face <= 0 && others[0].isGiven() || face >= p.Mesh.Cells[set.across] && others[1].isGiven()) {
		return 0.5
	}
	return 1
}

// smoothed is M along the edges, where Div B needs it.
func (e *givenEdges) smoothed(set *edgeSet, column [3]int) (sum demand) {
	if !e.is3D() {
		return *set.columns.At(column)
	}
	for i := -reach; i <= reach; i++ {
		d, weight := set.columns.At(decomp.Moved(column, set.along, i)), e.all.traits.Smoothing[max(i, -i)]
		sum = demand{sum.change.PlusTimes(weight, d.change), sum.given + weight*d.given, max(sum.scale, d.scale)}
	}
	return sum
}

// addCurl adds what a set of edges does to dB/dt in a cell: to its normal field, and in the first layer to that across the edges.
func (e *givenEdges) addCurl(set *edgeSet, cell [3]int) {
	layer := e.distance + [2]int{cell[e.axis], e.patch.Size[e.axis] - 1 - cell[e.axis]}[e.end]
	edge := e.cell(cell, -1)
	var curl physics.Vec3
	if e.patch.Mesh.Active(set.across) {
		difference := set.change.At(decomp.Moved(edge, set.across, 1)).Minus(*set.change.At(edge))
		for plane, weight := range []float64{metric.JNear, metric.JMiddle, metric.JFar}[layer:] {
			curl[e.axis] += weight * difference[plane]
		}
	}
	for i := 0; layer == 0 && i < len(set.toCell[cell[set.across]]); i++ {
		tap := set.toCell[cell[set.across]][i]
		edge[set.across] = tap.Cell - e.patch.Start[set.across]
		curl[set.across] += e.inwards() * tap.Weight * set.change.At(edge)[0]
	}
	if set.along == 1 {
		curl[set.across] *= e.turn[cell[1]]
	}
	g, handedness := e.factorsAt(layer).Times(e.tangentFactors(cell)), 1.0
	if set.across != (e.axis+1)%3 {
		handedness = -1
	}
	rate := e.induction.At(cell)
	*rate = rate.PlusTimes(-handedness/g.Volume, curl.Each(g.HB))
}
