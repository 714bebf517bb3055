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
// This file chooses the edges and their field, and induction.go applies it.

// planeValues has a value for each of the planes 0, -1 and -2.
type planeValues = physics.Vec3

// givenEdges are those of an inlet.
type givenEdges struct {
	*inlet
	// margin is nil unless the inlet is a nozzle in a side that has no given state.
	margin *margin
	// potential is nil unless the field lasts, in 3D.
	potential *potential
	// wanted holds the columns that a given edge may draw on.
	wanted decomp.Block
	sets   []*edgeSet
	// scales has the factors of the metric along each tangent, from the first column on.
	scales [3][]metric.Factors

	induction                  *patch.Table[physics.Vec3]
	asking, comparing, curling *pass
}

// edgeSet is the edges along one tangent. They are staggered across the other.
type edgeSet struct {
	*givenEdges
	along, across int
	// toEdge and toCell have the taps of I and of J across, from the patch's first edge and cell on.
	toEdge, toCell [][]metric.Tap

	demands *patch.Table[demand]
	// lack is the given field less the scheme's ideal one, in each column, and smoothed its M along the edges.
	lack, smoothed *patch.Table[planeValues]
	edges          *patch.Table[edge]
	isGiven        *patch.Table[bool]
	// gains turns the curl into dB/dt, in the cells of the induction.
	gains *patch.Table[[2]float64]

	choosing, smoothing, giving *pass
}

// demand is the electric field that a column asks for along the edges, times their length: given + carried times the normal field.
type demand struct {
	given, carried line
	// from is the first layer in which the scheme's own can differ. length is the tangents' factor, and scale |v| |B| times the length.
	from          int
	length, scale float64
}

type edge struct {
	// share is how much of its field the side gives, and offset what a potential adds to that.
	share, offset float64
	// lack is the given field less the scheme's ideal one.
	lack planeValues
}

// newGivenEdges returns nil if the inlet has none to give to its patch.
func newGivenEdges(in *inlet) *givenEdges {
	p, e := in.patch, &givenEdges{inlet: in}
	// A field along an absent direction has no flux to keep. It is frozen only in a conductor.
	alongs := slices.DeleteFunc([]int{(in.axis + 1) % 3, (in.axis + 2) % 3}, func(along int) bool {
		return !p.Mesh.Active(3-in.axis-along) && in.Kind != halo.Conductor
	})
	if in.distance > edgeReach || len(alongs) == 0 {
		return nil
	}
	for axis, count := range in.columns.Size {
		for i := range count {
			e.scales[axis] = append(e.scales[axis], p.Cell(axis, p.Start[axis]+in.columns.Start[axis]+i))
		}
	}
	e.induction = patch.NewTable[physics.Vec3](in.layers(p.Own(), 0, edgeReach).Overlap(p.Own()))
	p.Amendments.Induction = append(p.Amendments.Induction, e.induction)
	for _, along := range alongs {
		e.sets = append(e.sets, e.newSet(along))
	}
	if !in.isGiven() {
		e.margin = newMargin(in)
	}
	if shared := &in.all.potentials[p.Mesh.Level][in.axis][in.end]; e.lasts() && e.is3D() {
		if *shared == nil {
			*shared = newPotential(in)
		}
		e.potential, (*shared).inlet = *shared, in
	}
	e.asking, e.comparing = in.newPass(in.columns, e.ask), in.newPass(in.columns, e.compare)
	e.curling = in.newPass(in.layers(p.Own(), -1, -1), e.takeCurl)
	return e
}

func (e *givenEdges) newSet(along int) *edgeSet {
	p, across := e.patch, 3-e.axis-along
	edges, outermost := e.layers(p.Own(), -1, -1), 0
	if p.Mesh.Active(across) {
		edges.Start[across], edges.Size[across], outermost = -edgeReach, p.Size[across]+1+2*edgeReach, -edgeReach
	}
	s := &edgeSet{
		givenEdges: e, along: along, across: across, demands: patch.NewTable[demand](e.columns), lack: patch.NewTable[planeValues](e.columns),
		edges: patch.NewTable[edge](edges), isGiven: patch.NewTable[bool](e.planes(edges, outermost, 0)),
	}
	p.Amendments.Edges[along] = append(p.Amendments.Edges[along], s.isGiven)
	for i := range edges.Size[across] {
		s.toEdge = append(s.toEdge, p.ToFace(across, p.Start[across]+edges.Start[across]+i))
	}
	for i := range p.Size[across] {
		s.toCell = append(s.toCell, p.ToCell(across, p.Start[across]+i))
	}
	s.choosing, s.giving, s.smoothed = e.newPass(edges, s.choose), e.newPass(edges, s.giveEdge), s.lack
	if inner := e.columns; e.is3D() {
		inner.Start[along], inner.Size[along] = 0, p.Size[along]
		s.smoothed, s.smoothing = patch.NewTable[planeValues](inner), e.newPass(inner, s.smooth)
	}
	s.findGains()
	return s
}

func (e *givenEdges) is3D() bool { return !slices.Contains(e.patch.Ghost[:], 0) }

// lasts reports whether the given field may stay as it is for a long time. A conductor's follows the flux.
func (e *givenEdges) lasts() bool { return e.Kind != halo.Conductor && (e.isSteady || e.Where != nil) }

func (e *givenEdges) tangentFactors(place [3]int) metric.Factors {
	a, b := (e.axis+1)%3, (e.axis+2)%3
	return e.scales[a][place[a]-e.columns.Start[a]].Times(e.scales[b][place[b]-e.columns.Start[b]])
}

// update follows that of the inlet.
func (e *givenEdges) update() {
	if e.potential != nil {
		e.potential.update()
	}
	if e.wanted = e.columns; e.margin != nil {
		if e.margin.find(e.inlet); !e.potential.isUsed() {
			e.wanted = e.wanted.Overlap(e.margin.hull.Widened(e.patch.Ghost))
		}
	}
	e.asking.run()
	clear(e.induction.Values)
	for _, s := range e.sets {
		s.choosing.run()
	}
}

// electric returns E = B × v.
func electric(s physics.Primitive) physics.Vec3 { return s.B.Cross(s.V) }

// ask finds the demands of a column. One that has no state asks for no field, as does one that leaves it to the potential.
func (e *givenEdges) ask(_ int, column [3]int) {
	if !e.wanted.Contains(column) {
		return
	}
	ghosts, a, b := e.ghosts.At(column), (e.axis+1)%3, (e.axis+2)%3
	first, normal := &ghosts[reach-1], physics.Vec3{}
	if e.Kind == halo.Conductor || e.hasFreeField(first) {
		normal[e.axis] = 1
	}
	// In a corner, another side may have filled the ghost cells.
	holdsAll := e.Kind != halo.Conductor && decomp.Block{Size: e.patch.Mesh.Cells}.Contains(e.patch.InMesh(e.cell(column, 0))) &&
		!slices.ContainsFunc(ghosts[:], func(g ghost) bool { return !g.isHeld })
	for _, s := range e.sets {
		k, d := s.along, s.demands.At(column)
		*d = demand{from: e.deepest(), length: e.scales[a][column[a]-e.columns.Start[a]].H[k] * e.scales[b][column[b]-e.columns.Start[b]].H[k]}
		if !first.isHeld || e.potential.isUsed() {
			continue
		}
		var given, carried [reach]float64
		for i := range ghosts {
			state, h := &heldOrFirst(ghosts, i).given, e.factorsAt(i - reach).H[k]*d.length
			given[i], carried[i] = state.B.Cross(state.V)[k]*h, normal.Cross(state.V)[k]*h
		}
		// A front that passes must leave no flux behind, so the field that it brings is taken linearly.
		d.given, d.carried = extrapolate(given, e.isSteady), extrapolate(carried, true)
		if d.scale = length(first.given.V) * length(first.given.B) * e.factorsAt(-1).H[k] * d.length; holdsAll {
			d.from = 0
		}
	}
}

// choose decides whether an edge is given.
func (s *edgeSet) choose(_ int, place [3]int) {
	p, chosen := s.patch, edge{share: 1}
	isInside := false
	if s.potential.isUsed() {
		chosen.offset, isInside = s.potential.onEdge(p.InMesh(place), s.along)
	}
	isNear := isInside || s.margin == nil || *s.margin.At(place) || *s.margin.At(decomp.Moved(place, s.across, -min(p.Ghost[s.across], 1)))
	face, others := p.InMesh(place)[s.across], &s.all.sides[s.across]
	switch {
	case !isNear || (s.lasts() || s.is3D()) && s.isRoughAt(place):
		chosen.share = 0
	case p.Mesh.Active(s.across) && (face <= 0 && others[0].isGiven() || face >= p.Mesh.Cells[s.across] && others[1].isGiven()):
		chosen.share = 0.5 // the other side gives as much
	}
	*s.edges.At(place) = chosen
	for plane := range s.isGiven.Size[s.axis] {
		place[s.axis] = s.isGiven.Start[s.axis] + plane
		*s.isGiven.At(place) = chosen.share > 0
	}
}

func (s *edgeSet) isRoughAt(place [3]int) bool {
	if !s.patch.Mesh.Active(s.across) {
		return false
	}
	var six [6]float64
	scale, beside := 0.0, min(s.patch.Ghost[s.along], 1)
	for j := -beside; j <= beside; j++ {
		for i := range six {
			d := s.demands.At(decomp.Moved(decomp.Moved(place, s.across, i-3), s.along, j))
			six[i], scale = d.given[reach-1], max(scale, d.scale)
		}
		if isRough(six, scale) {
			return true
		}
	}
	return false
}

// isRough reports a field with a jump or a kink, as at the lip of a round nozzle. Its discrete curl is false, and would
// pile up flux for as long as it lasts. Where no potential stands for it, the edge is left to the scheme.
func isRough(e [6]float64, scale float64) bool {
	const smooth = 0.01
	return math.Abs(e[0]-e[5]-5*(e[1]-e[4])+10*(e[2]-e[3])) > smooth*scale
}
